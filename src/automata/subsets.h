// The subset construction.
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

}  // namespace statelane::automata
