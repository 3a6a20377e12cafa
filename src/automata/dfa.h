// A deterministic automaton as the textbook's table, one row a state. It may be partial.
//
// Invariant: there is at least one state, and `next` holds states() rows of columns() entries.
#pragma once

#include <vector>

#include "automata/alphabet.h"

namespace statelane::automata {

struct Dfa {
  using State = std::int32_t;
  static constexpr State kNone = -1;  // no move: the string is rejected

  Alphabet alphabet;
  State start = 0;
  std::vector<State> next;
  std::vector<u8> is_final;  // 0 or 1 for each state

  [[nodiscard]] u32 states() const noexcept { return static_cast<u32>(is_final.size()); }
  [[nodiscard]] u32 columns() const noexcept { return alphabet.columns; }

  [[nodiscard]] std::span<const State> row(State state) const noexcept {
    return {next.data() + static_cast<std::size_t>(state) * columns(), columns()};
  }

  // Takes kNone, and a column outside the alphabet, to kNone.
  [[nodiscard]] State step(State from, u32 column) const noexcept {
    return from == kNone || column >= columns() ? kNone : row(from)[column];
  }

  [[nodiscard]] bool accepts_in(State state) const noexcept {
    return state != kNone && is_final[state] != 0;
  }

  // The plain walks, which faster ones are checked against.
  [[nodiscard]] bool accepts(Bytes text) const noexcept {
    State state = start;
    for (const u8 byte : text) state = step(state, alphabet.of_byte[byte]);
    return accepts_in(state);
  }
  [[nodiscard]] bool accepts(std::span<const u32> symbols) const noexcept {
    State state = start;
    for (const u32 symbol : symbols) state = step(state, alphabet.of_symbol(symbol));
    return accepts_in(state);
  }
};

// A DFA whose states carry a number, such as the token that a lexer has found there.
struct LabelledDfa {
  Dfa dfa;
  std::vector<u32> labels;  // by state
};

// The most entries that a table is given: 2 GiB of them.
inline constexpr u64 kMaxTableEntries = u64{1} << 29;

// Throws Error if the table would have more.
void check_table_size(u64 states, u64 columns);

// State order[i] becomes state i. States left out are dropped, with the moves to them; the start
// is not left out.
[[nodiscard]] Dfa renumbered(const Dfa& dfa, std::span<const Dfa::State> order);

// The states that can be reached from the start, nearest first.
[[nodiscard]] std::vector<Dfa::State> breadth_first(const Dfa& dfa);

// Makes one column of those that are equal.
void merge_equal_columns(Dfa& dfa);

}  // namespace statelane::automata
