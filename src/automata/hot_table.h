// The most visited states of an Aho-Corasick automaton, as a dense table of bounded size.
//
// With one row a state, a row fills a cache line by itself, and the order of states gains little.
// So the table is stored by column, with 16-bit ids in order of use: 32 hot states share each line.
// And since each step waits for the last one's load, 8 stretches of text are walked in one loop.
//
// An id is positive for a plain state and negative for one with output. 0 stands for all states
// outside the table; a lane that meets it goes on as if from the root, and is repaired afterwards.
#pragma once

#include <vector>

#include "automata/aho_corasick.h"

namespace statelane::automata {

class HotTable {
 public:
  using Id = std::int16_t;
  using State = AhoCorasick::State;

  // The arguments outlive the slices. The table takes at most `budget` bytes.
  Slices build(const AhoCorasick& automaton, Bytes sample, std::size_t budget);

  // Writes the id after each byte. From each 0 on they are guesses, until repair() has passed.
  void walk(Bytes text, Id* ids) const noexcept;

  // Walks on from the 0 at `at` until the true state is the guessed one, and returns the offset
  // past that. `visit` gets each offset on the way whose state has output, with that state.
  template <class Visit>
  std::size_t repair(const AhoCorasick& automaton, Bytes text, Id* ids, std::size_t at,
                     Visit visit) const {
    State state = at == 0 ? 0 : state_of(ids[at - 1]);
    for (bool agreed = false; !agreed && at < text.size(); ++at) {
      state = next(automaton, state, text[at]);
      if (automaton.output(state) != 0) visit(at, state);
      agreed = ids_[state] != 0 && ids_[state] == ids[at];
    }
    return at;
  }

  [[nodiscard]] State state_of(Id id) const noexcept { return states_[negatives_ + id]; }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(cells_, states_, ids_); }

 private:
  [[nodiscard]] State next(const AhoCorasick& automaton, State state, u8 byte) const noexcept;
  template <std::size_t kLength>
  std::size_t walk_lanes(Bytes text, Id* ids, std::size_t from) const noexcept;
  void number(const AhoCorasick& automaton, std::span<const State> by_use);
  void fill_column(const AhoCorasick& automaton, std::span<const State> hot,
                   Id* column) const noexcept;

  std::vector<Id> cells_;
  std::array<Id*, 256> columns_{};  // by byte; each points at the cell of id 0
  std::ptrdiff_t negatives_ = 0;
  std::vector<State> states_;  // by id, from the least
  std::vector<Id> ids_;        // by state
};

}  // namespace statelane::automata
