// Decides which rules can run, and in which order.
#pragma once

#include <string>
#include <vector>

#include "rules/conditions/expression.h"
#include "rules/spamassassin/config.h"

namespace statelane::rules::spamassassin {

struct Resolved {
  std::string name;
  const Entry* entry = nullptr;
  const Test* test = nullptr;
  double score = 0;  // 0 turns it off
  Pattern pattern;   // with its replace tags filled in
  std::vector<std::string> captures;
  bool templated = false;
  bool needed = false;  // it is on, and is reported or serves a rule that is
  // Over indices in the result. The number of rules stands for one that never hits.
  Expression expression;
};

struct Fault {
  Origin origin;
  std::string cause;
  std::size_t position = 0;
  std::string left_out;  // the rule's name, unless it is malformed
};

// What to scan for in place of a pattern with templates: all that it could match, and more.
[[nodiscard]] Pattern loosened(Pattern pattern);

// A meta rule follows those that it uses. Each rule that is missing has a fault.
[[nodiscard]] std::vector<Resolved> resolve(const Config& config, std::vector<Fault>& faults);

}  // namespace statelane::rules::spamassassin
