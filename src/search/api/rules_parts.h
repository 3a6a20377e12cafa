// What the public Rules wraps, and the steps of making one, for the commands that do not search.
#pragma once

#include "rules/rulebook.h"
#include "statelane/search/rules.h"

namespace statelane::search {

struct CompiledRules {
  rules::Rulebook book;
  std::vector<RuleFault> faults;
};

struct RulesAccess {
  [[nodiscard]] static const rules::Rulebook& book(const Rules& rules) noexcept {
    return rules.compiled_->book;
  }
};

// Reads all the sources, and compiles nothing. Throws Error.
[[nodiscard]] rules::RuleList read_rules(const RuleSources& sources, const RuleOptions& options);
[[nodiscard]] std::vector<RuleFault> faults_of(const rules::RuleList& list);

}  // namespace statelane::search
