// Conditional rules as plain patterns, for a matcher that cannot evaluate conditions.
#pragma once

#include "rules/program.h"

namespace statelane::rules {

struct RulePrefilter {
  std::string rule;
  Prefilter prefilter;
};

// For each conditional rule of the list that can be used, the best prefilter for which `check`
// throws no PatternError. The list gets the faults of the others, and loses its plain patterns.
// Throws Error if a format has no prefilters.
[[nodiscard]] std::vector<RulePrefilter> choose_prefilters(RuleList& list,
                                                           const Variables& variables,
                                                           void (*check)(const Pattern&));

}  // namespace statelane::rules
