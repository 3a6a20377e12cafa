// What uri rules see: each address as it is written, and as a mail reader would follow it.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_set>

#include "rules/spamassassin/settings.h"

namespace statelane::rules::spamassassin {

// Each is kept once, in the order found. Adding more leaves the others where they are.
class Uris {
 public:
  static constexpr std::size_t kCountLimit = 100'000;
  static constexpr std::size_t kLengthLimit = 8192;  // the rest of a longer one is cut off

  explicit Uris(const Domains& domains) : domains_(domains) {}

  // Adds a link with its plainer spellings, and any address that its query holds.
  void add_link(std::string_view link);
  // Adds what a mail reader would make a link: URLs, host names and mail addresses.
  void add_text(std::string_view text);

  [[nodiscard]] const std::deque<std::string>& list() const noexcept { return list_; }
  [[nodiscard]] bool overflowed() const noexcept { return overflowed_; }

 private:
  void add_word(std::string_view word);
  void add_spellings(std::string uri);
  void add_hosts(const std::string& uri);
  bool keep(std::string uri);

  const Domains& domains_;
  std::deque<std::string> list_;
  std::unordered_set<std::string_view> known_;
  bool overflowed_ = false;
};

}  // namespace statelane::rules::spamassassin
