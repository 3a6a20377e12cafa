// What the bit stream is made of: 12-bit tokens in prefix codes, low bit first, and numbers.
//
// A number is at least 1. A token says how many bits it has below its top one, and those bits
// follow the token. So one look-up in a code's table tells how far to skip.
#pragma once

#include "support/bytes.h"

namespace statelane::indexing {

inline constexpr u32 kTokenBits = 12;
// The code of a rare token is that of this one, and then the token itself.
inline constexpr u32 kEscapeToken = (1U << kTokenBits) - 1;
// An entry of a code's table is the token, above the length of its code.
inline constexpr u32 kCodeLengthBits = 4;
inline constexpr u32 kLongestCode = 11;

inline constexpr u32 kWidthBits = 5;
inline constexpr u32 kWidthMask = (1U << kWidthBits) - 1;

// A label's token is its byte. In the small layout, this is set unless the state is on a chain.
inline constexpr u32 kBranches = 1U << 8;

// A state's token: the width of (occurrences - edges + 1), then the edges, then two flags.
inline constexpr u32 kManyEdges = 15;  // the true number follows
inline constexpr u32 kManyEdgesBits = 9;
inline constexpr u32 kFinal = 1U << 9;
inline constexpr u32 kDetour = 1U << 10;  // the last edge is the short way to the sink

// An edge's token: the width of (distance + 1), then that of its length, then its kind. The
// distance of an edge to the sink counts from the base of its block of the stream.
enum class EdgeKind : u8 { inner, above_base, below_base };
inline constexpr u32 kEdgeKindShift = 2 * kWidthBits;
inline constexpr u32 kBaseBlockBits = 12;

[[nodiscard]] constexpr u64 low_bits(u64 word, u32 bits) noexcept {
  return word & ((u64{1} << bits) - 1);
}

}  // namespace statelane::indexing
