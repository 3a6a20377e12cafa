// The flags that say which rules to use, and the loading of those rules.
#pragma once

#include <string>
#include <vector>

#include "cli/command.h"
#include "rules/modifiers.h"
#include "rules/rule_set.h"

namespace statelane::cli {

// Faults of single rules are reported on standard error. Error is thrown if the run cannot go on.
class RuleFlags {
 public:
  void declare(Arguments& arguments);

  [[nodiscard]] rules::RuleSet load();
  // A malformed rule ends the run.
  [[nodiscard]] Database compile(std::string_view sample);
  // Whether a rule was malformed.
  [[nodiscard]] bool had_trouble() const noexcept { return trouble_; }

 private:
  [[nodiscard]] std::optional<Database> load_database() const;
  [[nodiscard]] rules::RuleList read(const std::optional<Database>& database) const;
  void judge(const rules::RuleList& list);

  std::vector<std::string> patterns_;
  std::vector<std::string> files_;
  std::string database_;
  std::string format_;
  rules::Modifiers modifiers_;
  bool strict_ = false;
  bool trouble_ = false;
};

}  // namespace statelane::cli
