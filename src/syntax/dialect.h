// A pattern flag that only libhs sets. Like the public flags, it is stored in databases.
#pragma once

#include "statelane/pattern.h"

namespace statelane::syntax {

// Where Hyperscan reads a pattern otherwise than we do, its reading holds: `\p{Han}` is the script
// without its extensions, and a Hamming distance may be as long as a match.
inline constexpr Flags kHyperscanDialect{1U << 14};

}  // namespace statelane::syntax
