// A sub-signature that reads a number near another's match, as "0(>>4#ib2#>10,<20)".
#pragma once

#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules::clamav {

struct ByteCompare {
  struct Comparison {
    char op = '=';
    std::int64_t value = 0;
  };

  // `text` is what stands in the brackets. Throws Fault.
  [[nodiscard]] static ByteCompare parse(std::string_view text);

  // `start` is that of the other's match.
  [[nodiscard]] bool holds(std::string_view bytes, u64 start) const;

  std::int64_t distance = 0;
  char notation = 'i';  // h, d, a or i: hexadecimal, decimal, either, or binary
  bool little_endian = false;
  bool exact = false;
  u64 size = 0;
  std::vector<Comparison> comparisons;
};

}  // namespace statelane::rules::clamav
