// Asks the engine how it runs each rule, and what each costs on a sample.
#pragma once

#include <string_view>
#include <vector>

#include "rules/rule_set.h"
#include "scan/engine.h"

namespace statelane::search {

struct Profile {
  std::vector<scan::RuleReport> rules;
  u64 nanoseconds = 0;  // of the whole scan
};

// The sample may be empty.
[[nodiscard]] Profile profile(const rules::RuleSet& rules, std::string_view sample);

}  // namespace statelane::search
