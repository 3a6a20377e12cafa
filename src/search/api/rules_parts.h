// What the public Rules wraps, and the steps of making one, for the commands that do not search.
#pragma once

#include "rules/rulebook.h"
#include "statelane/search/rules.h"
#include "statelane/search/searcher.h"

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

// `counts` has one number for each rule, or none. Rules of one name count together, and one that
// never matched is left out.
[[nodiscard]] std::vector<SearchSummary::Count> counts_by_name(const rules::Rulebook& book,
                                                               std::vector<u64> counts);

}  // namespace statelane::search
