// The textbook NFA: states, and arcs that each read one symbol or nothing. It may have several
// initial states. For example, `ab?` is the arcs 0 -a-> 1, 1 -b-> 2 and 1 --> 2, with 2 final.
//
// Everything that is determinised ahead of time uses this type. Three other NFA types remain, each
// for a need that this one does not meet:
// - automata::Nfa is the scanner's. Stored streams hold its state numbers, and it leaves assertions
//   and Unicode classes to be checked at run time, which keeps it small.
// - simulate::SymbolNfa reads whole characters, because an error must cost one character and not
//   one byte. Stored streams hold its state numbers too.
// - circuit::Automaton has "and", "not" and counted states, which become single gates and counters.
//   Written as arcs, they would multiply the states.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "automata/dfa.h"

namespace statelane::automata {

struct Graph {
  static constexpr u32 kEmpty = std::numeric_limits<u32>::max();

  // Consumes a symbol of any column from `first` to `last`, or nothing if both are kEmpty.
  struct Arc {
    u32 first = kEmpty;
    u32 last = kEmpty;
    u32 target = 0;

    [[nodiscard]] bool is_empty() const noexcept { return first == kEmpty; }
    [[nodiscard]] bool takes(u32 column) const noexcept {
      return first <= column && column <= last;
    }
  };

  Alphabet alphabet;
  std::vector<u32> initial;
  std::vector<u8> is_final;       // 0 or 1 for each state
  std::vector<u32> first_arc{0};  // for each state, and one more
  std::vector<Arc> arcs;

  [[nodiscard]] u32 states() const noexcept { return static_cast<u32>(is_final.size()); }
  [[nodiscard]] std::span<const Arc> arcs_of(u32 state) const noexcept {
    return std::span(arcs).subspan(first_arc[state], first_arc[state + 1] - first_arc[state]);
  }

  // Replaces all arcs. Each pair is a source state and its arc, and the sources may come in any
  // order. `is_final` must already have an entry for each state.
  void set_arcs(std::span<const std::pair<u32, Arc>> listed);

  // A graph can also be built one state at a time. This adds an arc to the state being built, or
  // widens its last arc.
  void add_move(u32 column, u32 target);
  // Adds a state, whose arcs are those added since the last one.
  void close_state(bool accepts) {
    is_final.push_back(accepts ? 1 : 0);
    first_arc.push_back(static_cast<u32>(arcs.size()));
  }
};

[[nodiscard]] Graph graph_from(const Dfa& dfa);

// The same states under the same numbers, if the graph is deterministic as it stands.
[[nodiscard]] std::optional<Dfa> as_dfa(const Graph& graph);

}  // namespace statelane::automata
