// Tries every way to match, in PCRE's order, but never the same state twice.
#pragma once

#include <map>

#include "support/program.h"

namespace statelane::test {

// From each end of a match to its leftmost start. \K moves no start.
[[nodiscard]] std::map<u64, u64> leftmost_starts(const Program& program, Bytes input);

}  // namespace statelane::test
