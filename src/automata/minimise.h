// The DFA with the fewest states.
#pragma once

#include "automata/dfa.h"

namespace statelane::automata {

// It keeps the columns, and has no sink unless it accepts nothing. Its states are numbered breadth
// first, so two DFAs of one language and alphabet give the same table.
[[nodiscard]] Dfa minimised(const Dfa& dfa);
// The same, but states with different labels are never merged.
[[nodiscard]] LabelledDfa minimised(const LabelledDfa& labelled);

}  // namespace statelane::automata
