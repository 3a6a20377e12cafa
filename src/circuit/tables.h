// A machine as memories.
//
// Plain, as in the paper: `moves` holds the next state at {state, column}, and the state is the
// decoder's address.
//
// Packed: most moves of an Aho-Corasick machine depend on the last byte or two alone. The first
// kind are kept in `bytes`, the second in `pairs`, and only the rest in `moves`. The sparse rows of
// the last two are laid over each other: a move is at `row ^ column`, with its column as a tag. A
// state is known by its row, so a move carries the decoder's address too. Row 0 is empty.
//
// In levels, for a machine that reads backward: the moves from the states of each depth are packed
// in the same way, in a memory of their own. A look-up passes the levels as stages of a pipeline.
#pragma once

#include "circuit/machine.h"
#include "circuit/memory.h"

namespace statelane::circuit {

// A signal is announced while that field of the decoder's word has that value.
struct Code {
  Field field;
  u32 value = 0;
};

struct Tables {
  bool packed = false;
  u32 states = 0;
  u32 column_bits = 0;
  u32 state_bits = 0;
  u32 first_row = 0;  // of the first level

  Memory bytes;  // by Machine::column_of's index
  Memory pairs;
  Memory moves;
  std::vector<Memory> levels;  // if there are any, they take the place of those two
  Memory decoder;
  std::vector<Code> codes;  // by signal

  // Of a word of `moves` or `pairs`. A move is a state, and if packed the decoder's address above.
  [[nodiscard]] Field move() const noexcept {
    return {0, state_bits + (packed ? decoder.address_bits() : 0)};
  }
  // The column, and above it a 1 that tells the word from an empty one.
  [[nodiscard]] Field tag() const noexcept { return {move().end(), column_bits + 1}; }

  // Of a word of `bytes`. The last two are there only if packed, and not in levels.
  [[nodiscard]] Field column() const noexcept { return {0, column_bits}; }
  [[nodiscard]] Field single_move() const noexcept { return {column_bits, move().width}; }
  [[nodiscard]] Field pair_row() const noexcept {
    return {single_move().end(), pairs.address_bits()};
  }

  [[nodiscard]] u64 bits() const noexcept {
    u64 sum = bytes.bits() + pairs.bits() + moves.bits() + decoder.bits();
    for (const Memory& level : levels) sum += level.bits();
    return sum;
  }
};

// Packed, if the machine allows it and that is smaller.
[[nodiscard]] Tables tables_of(const Machine& machine);
// For a machine that reads backward.
[[nodiscard]] Tables levels_of(const Machine& machine);

}  // namespace statelane::circuit
