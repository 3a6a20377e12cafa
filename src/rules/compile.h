// Compiles the rules of a list that can be used, and records in the list why the others cannot.
#pragma once

#include <optional>
#include <string_view>

#include "rules/rule_list.h"
#include "rules/rule_set.h"

namespace statelane::rules {

// Both take those others out of the list, and return nothing if no rule is left.
[[nodiscard]] std::optional<RuleSet> compile_to_search(RuleList& list);
// The result keeps all that the rules say: RuleSet::adopt(), or else read_database(), gets it back.
[[nodiscard]] std::optional<Database> compile_to_save(RuleList& list, std::string_view sample);

}  // namespace statelane::rules
