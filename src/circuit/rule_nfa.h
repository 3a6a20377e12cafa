// Patterns to one NFA, which may begin a match at every offset.
#pragma once

#include "circuit/automaton.h"
#include "statelane/circuit/circuit.h"

namespace statelane::circuit {

inline constexpr u64 kMaxRuleStates = 500'000;
inline constexpr u64 kMaxOffsetBound = 65'535;

struct RuleNfa {
  Automaton automaton;
  std::vector<Circuit::Output> outputs;
  u64 characters = 0;
};

// Throws Error if no output is left, and PatternError unless `on_error` is set.
[[nodiscard]] RuleNfa rule_nfa(const std::vector<Pattern>& patterns,
                               const std::function<void(const PatternError&)>& on_error);

// Throws PatternError if no circuit can hold it.
void check_pattern(const Pattern& pattern);

}  // namespace statelane::circuit
