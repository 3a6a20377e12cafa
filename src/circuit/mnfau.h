// Turns an NFA into the paper's MNFAU, an NFA whose moves read whole strings. Each chain of states
// that nothing else enters or leaves becomes one state with a transition string. So the five states
// of `A+[AB]{3}D` become two, with the strings `A` and `[AB][AB][AB]D`.
#pragma once

#include "circuit/automaton.h"

namespace statelane::circuit {

// What the Aho-Corasick machine is asked to find. The rest of a chain is left to logic.
struct StringPolicy {
  // The most plain strings that a string of classes may stand for.
  u32 spellings = 1;
  // The machine ignores case, and logic checks it where it matters.
  bool fold_case = false;
  // A longer chain is cut into several strings.
  u32 longest = ~u32{0};
};

// From the most memory and least logic, to the least memory.
[[nodiscard]] std::vector<StringPolicy> policies_for(const Automaton& nfa);

[[nodiscard]] Automaton mnfau_of(const Automaton& nfa, const StringPolicy& policy);

}  // namespace statelane::circuit
