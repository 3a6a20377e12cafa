// The part of an input that is at hand, and what trying a pattern on it can come to.
#pragma once

#include <limits>

#include "support/bytes.h"

namespace statelane::scan {

struct Excerpt {
  Bytes bytes;
  u64 offset = 0;          // of its first byte in the input, so 0 if it begins the input
  bool ends_input = true;  // false if more may follow

  [[nodiscard]] u64 end() const noexcept { return offset + bytes.size(); }
};

enum class Outcome : u8 {
  match,
  none,
  needs_more,     // the answer depends on text after the excerpt
  needs_earlier,  // it depends on text before the excerpt
  limit,          // the work limit was reached
};

// No offset: both ends of a group that took no part in a match.
inline constexpr u64 kNowhere = std::numeric_limits<u64>::max();

struct Span {
  u64 start = 0;
  u64 end = 0;

  friend bool operator==(const Span&, const Span&) = default;
};

}  // namespace statelane::scan
