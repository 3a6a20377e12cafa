// The compact suffix automaton of a text, as plain arrays. Both layouts are written from it.
//
// States are in the order in which their strings first end in the text. That order is topological,
// it puts the common short strings first, and each state's first edge, which goes on with that
// first occurrence, leads to a near neighbour.
#pragma once

#include "index/build/scratch.h"
#include "support/bytes.h"

namespace statelane::indexing {

struct Graph {
  struct State {
    u64 end : 24;  // of its first occurrence
    u64 occurrences : 25;
    u64 degree : 9;
    u64 final : 1;
    u64 detour : 1;
    u32 first_edge;
    u32 reach;  // the length of the longest edge into it
  };

  struct Edge {
    u32 start : 24;  // of its string in the text
    u32 label : 8;
    u32 length;
    u32 target;
  };

  [[nodiscard]] u32 sink() const noexcept { return state_count - 1; }
  [[nodiscard]] std::span<const Edge> edges_of(u32 state) const noexcept {
    return {&edges[states[state].first_edge], std::size_t{states[state].degree}};
  }

  Scratch<State> states;
  Scratch<Edge> edges;  // a state's first, then the others from the commonest down
  u32 state_count = 0;
  u32 edge_count = 0;
};

// The text has from 1 to kLargestShard bytes.
[[nodiscard]] Graph build_graph(Bytes text);

}  // namespace statelane::indexing
