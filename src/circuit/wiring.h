// An automaton's states as gates.
#pragma once

#include "circuit/automaton.h"
#include "circuit/netlist.h"
#include "circuit/tables.h"

namespace statelane::circuit {

// A flip-flop for each state, and no other kind of register.
[[nodiscard]] Netlist wire_nfa(const Automaton& nfa);

// `codes` says how the decoder announces each string: in any case of its letters, if `fold_case`.
// Without `counters`, repeats are built from shift registers alone, so the result can be unrolled.
[[nodiscard]] Netlist wire_mnfau(const Automaton& mnfau, const std::vector<Code>& codes,
                                 bool fold_case, bool counters);

// An output for each code, and nothing else.
[[nodiscard]] Netlist wire_codes(const std::vector<Code>& codes);

}  // namespace statelane::circuit
