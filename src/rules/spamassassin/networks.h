// IP addresses, and the lists of networks that trusted_networks and its like give.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules::spamassassin {

// IPv4 addresses are mapped into IPv6.
using Ip = std::array<u8, 16>;

[[nodiscard]] std::optional<Ip> parse_ip(std::string_view text);
// The first address that stands in `text` as a word; empty if none does.
[[nodiscard]] std::string_view find_ip(std::string_view text);
[[nodiscard]] bool is_loopback(const Ip& ip);
// Loopback and link-local addresses are private too.
[[nodiscard]] bool is_private(const Ip& ip);

class Networks {
 public:
  // Takes "10.1.2.3", "10.1.", "10.1/16", "10.0.0.1-10.0.0.9" and "[2001:db8::]/32", each perhaps
  // after a `!`. Returns false for anything else.
  bool add(std::string_view text);

  [[nodiscard]] bool empty() const noexcept { return ranges_.empty(); }
  // The first entry that holds the address decides.
  [[nodiscard]] bool has(const Ip& ip) const;

 private:
  struct Range {
    Ip first{};
    Ip last{};
    bool excluded = false;
  };

  std::vector<Range> ranges_;
};

}  // namespace statelane::rules::spamassassin
