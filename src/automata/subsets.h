// The subset construction, done ahead of time. The scanner's simulate::LazyDfa is separate because
// it builds only the moves that the input takes, and must be able to drop them when memory runs
// out.
#pragma once

#include "automata/graph.h"
#include "statelane/error.h"

namespace statelane::automata {

// A construction stopped, since its result would be too large.
class TooManyStates : public Error {
 public:
  using Error::Error;
};

// The result has the graph's columns, and its start is state 0. Throws TooManyStates past
// `max_states`, or if the sets take far more memory or time than so many usually do, and Error if
// the table is too large.
[[nodiscard]] Dfa determinised(const Graph& graph, u32 max_states);

inline constexpr u32 kNoLabel = ~u32{0};

// The same, for a graph whose final states have labels. A state of the DFA gets the least label
// among its final members, or kNoLabel if it has none.
[[nodiscard]] LabelledDfa determinised(const Graph& graph, std::span<const u32> labels,
                                       u32 max_states);

}  // namespace statelane::automata
