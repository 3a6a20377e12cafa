// The addresses in a field such as To. Rules look for malformed ones, so nothing is repaired.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace statelane::rules::spamassassin {

struct Address {
  std::string name;  // the phrase before the address, or else the comment after it
  std::string address;
};

// `text` is unfolded, and its encoded words stay as they are.
[[nodiscard]] std::vector<Address> addresses_of(std::string_view text);

}  // namespace statelane::rules::spamassassin
