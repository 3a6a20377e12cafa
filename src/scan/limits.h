// Limits of a database, which docs/limits.md lists for users.
#pragma once

#include "support/bytes.h"

namespace statelane::scan {

inline constexpr u32 kMaxRules = u32{1} << 28;
// Of one pattern's NFA, in which counted repeats are written out.
inline constexpr u64 kMaxStates = u64{1} << 24;
// The bytes that look-around may inspect in a stream, to either side.
inline constexpr u64 kMaxStreamReach = u64{1} << 20;

}  // namespace statelane::scan
