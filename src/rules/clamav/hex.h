// Turns a hexadecimal signature, with its wildcards and modifiers, into patterns.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "statelane/pattern.h"
#include "support/bytes.h"

namespace statelane::rules::clamav {

struct HexPattern {
  Pattern pattern;
  std::optional<u64> length;  // if all its matches have one
  u32 fixed_bytes = 0;        // the more, the rarer it is
};

// `modifiers` are the letters after "::". With both `a` and `w` there are two patterns.
// Throws Fault.
[[nodiscard]] std::vector<HexPattern> read_hex(std::string_view hex, std::string_view modifiers);

}  // namespace statelane::rules::clamav
