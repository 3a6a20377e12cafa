// Combinations name their operands by the ids of their source, and a rule set knows only indices.
#pragma once

#include <string>
#include <vector>

#include "rules/rule_list.h"

namespace statelane::rules {

// Takes out the combinations that are malformed or lack an operand, and records them as `kind`.
void drop_bad_combinations(RuleList& list, Diagnostic::Kind kind);

// The text of each combination with indices for ids, by the combination's own index.
[[nodiscard]] std::vector<std::pair<u32, std::string>> renumbered_combinations(
    const RuleList& list);

}  // namespace statelane::rules
