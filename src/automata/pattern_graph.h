// A pattern as a plain NFA.
#pragma once

#include "automata/graph.h"
#include "statelane/pattern.h"

namespace statelane::automata {

// It accepts the strings that the pattern matches from their first byte to their last. Each
// look-around becomes a DFA of at most `max_states`. Throws PatternError or TooManyStates.
[[nodiscard]] Graph graph_from(const Pattern& pattern, u32 max_states);

}  // namespace statelane::automata
