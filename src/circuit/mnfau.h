// An NFA to an MNFAU: each chain of states that nothing else enters or leaves becomes one state,
// with a transition string.
#pragma once

#include "circuit/automaton.h"

namespace statelane::circuit {

// What the Aho-Corasick machine is asked to find. The rest of a chain is left to logic.
struct StringPolicy {
  // The most plain strings that a string of classes may stand for.
  u32 spellings = 1;
  // The machine ignores case, and logic checks it where it matters.
  bool fold_case = false;
};

// From the most memory and least logic, to the least memory.
[[nodiscard]] std::vector<StringPolicy> policies_for(const Automaton& nfa);

[[nodiscard]] Automaton mnfau_of(const Automaton& nfa, const StringPolicy& policy);

}  // namespace statelane::circuit
