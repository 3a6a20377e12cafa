// What header rules see: fields, their parts, and the pseudo-headers such as ALL.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "inputs/mail/header.h"
#include "rules/spamassassin/relays.h"

namespace statelane::rules::spamassassin {

// A field's name with its modifiers, as "From:addr:host".
struct Selector {
  enum class Lines { all, first, last };
  enum class Piece { whole, address, name };
  enum class Detail { none, host, domain, ip, reversed_ip };

  // Nothing if it is malformed.
  [[nodiscard]] static std::optional<Selector> parse(std::string_view text);

  std::string field;  // in lower case, but for pseudo-headers
  bool raw = false;
  Lines lines = Lines::all;
  Piece piece = Piece::whole;
  Detail detail = Detail::none;

  friend bool operator==(const Selector&, const Selector&) = default;
};

// The fields and the settings outlive it.
class Headers {
 public:
  Headers(const std::vector<inputs::mail::Field>& fields, const Settings& settings);

  // One string for each field, or for each address or other piece. A whole field ends in a
  // newline. There are none if the field is absent.
  [[nodiscard]] std::vector<std::string> values(const Selector& selector);

 private:
  using Indices = std::vector<std::size_t>;

  [[nodiscard]] const Indices& indices_of(const std::string& name) const;
  [[nodiscard]] Indices select(const Selector& selector) const;
  [[nodiscard]] const std::vector<Relay>& relays();
  [[nodiscard]] std::vector<std::string> pseudo_header(const Selector& selector);
  [[nodiscard]] std::string section(std::string_view name, bool raw);
  [[nodiscard]] std::string relay_list(std::string_view which);
  [[nodiscard]] std::optional<std::string> envelope_sender();
  [[nodiscard]] const std::string& decoded(std::size_t field);

  const std::vector<inputs::mail::Field>& fields_;
  const Settings& settings_;
  std::unordered_map<std::string, Indices> by_name_;
  std::vector<std::string> decoded_;  // empty until it is needed
  std::optional<std::vector<Relay>> relays_;
};

}  // namespace statelane::rules::spamassassin
