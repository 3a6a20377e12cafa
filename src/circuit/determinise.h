// The plain DFA machine of a rule set.
#pragma once

#include "circuit/machine.h"
#include "circuit/netlist.h"

namespace statelane::circuit {

// The minimal machine whose signals are the outputs of an NFA's netlist. It looks at what follows
// a byte. Throws Error if the subset construction takes more than a few seconds' work.
[[nodiscard]] Machine determinised(const Netlist& nfa, const FollowerKinds& kinds);

}  // namespace statelane::circuit
