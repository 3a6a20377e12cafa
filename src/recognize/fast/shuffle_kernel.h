// The shuffle walk. With at most 16 states, a symbol's whole column fits in a vector, and one
// shuffle takes every state a step on. So stretches of a string can be walked at once, each from
// all the states that it might begin in, and nothing is guessed.
#pragma once

#include <array>

#include "support/bytes.h"

namespace statelane::recognize {

struct ShuffleTable {
  static constexpr u32 kStates = 16;
  // No move. A shuffle forgets it a step later, so the walks collect this bit as they go.
  static constexpr u8 kDead = 0x80;

  alignas(64) std::array<std::array<u8, kStates>, 256> columns;  // by unit
  // If there are few enough columns: one for each pair of them, and their PairOffsets.
  const u8* pairs = nullptr;
  const u16* pair_offsets = nullptr;
};

// The result has the bit kDead if a unit had no move.
using ShuffleWalk = u32 (*)(const ShuffleTable& table, u32 state, Bytes units);

// With vectors, if this processor can shuffle them.
[[nodiscard]] ShuffleWalk best_shuffle_walk() noexcept;
[[nodiscard]] u32 portable_shuffle_walk(const ShuffleTable& table, u32 state, Bytes units);

}  // namespace statelane::recognize
