// What the public Rules wraps.
#pragma once

#include "rules/rulebook.h"
#include "statelane/search/rules.h"

namespace statelane {

struct Rules::Parts {
  Parts(rules::RuleList& list, const RuleOptions& options);
  explicit Parts(rules::RuleSet patterns) : book(std::move(patterns)) {}

  rules::Rulebook book;
  std::vector<RuleFault> faults;
};

}  // namespace statelane
