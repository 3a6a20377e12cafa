// The flags that say which rules to use, and the loading of those rules.
#pragma once

#include <string>
#include <vector>

#include "cli/command.h"
#include "rules/prefilters.h"
#include "statelane/search/rules.h"

namespace statelane::cli {

// The modifiers are the options that change every pattern, as -i does.
void declare_modifiers(Arguments& arguments, RuleOptions& options);
[[nodiscard]] bool has_modifiers(const RuleOptions& options) noexcept;

// Faults of single rules are reported on standard error. Error is thrown if the run cannot go on.
class RuleFlags {
 public:
  RuleFlags() = default;
  // For a command that has declared -e, -f and -i itself.
  RuleFlags(std::vector<std::string> patterns, std::vector<std::string> files, bool ignore_case)
      : patterns_(std::move(patterns)),
        files_(std::move(files)),
        options_{.ignore_case = ignore_case} {}
  RuleFlags(std::vector<std::string> patterns, std::vector<std::string> files, RuleOptions options)
      : patterns_(std::move(patterns)), files_(std::move(files)), options_(std::move(options)) {}

  void declare(Arguments& arguments);

  // It holds a rule, unless `may_be_empty` and some were left out.
  [[nodiscard]] Rules load(bool may_be_empty = false);
  // A malformed rule ends the run.
  [[nodiscard]] Database compile(std::string_view sample);
  // Those for which `check` throws no PatternError. Rules of one name share an id. A malformed rule
  // ends the run.
  [[nodiscard]] std::vector<Pattern> patterns(void (*check)(const Pattern&));
  // The conditional rules, each of which patterns() has given as its prefilter.
  [[nodiscard]] const std::vector<rules::RulePrefilter>& prefilters() const noexcept {
    return prefilters_;
  }
  // Throws Error if `output` is one of the rule files.
  void protect_from(const std::string& output) const;
  // Whether a rule was malformed.
  [[nodiscard]] bool had_trouble() const noexcept { return trouble_; }
  // The conditional rules that need something we lack.
  [[nodiscard]] const std::vector<RuleFault>& left_out() const noexcept { return left_out_; }

 private:
  [[nodiscard]] RuleSources sources() const;
  [[nodiscard]] RuleOptions options() const;
  // `usable` is the number of rules that are left.
  void report_faults(std::span<const RuleFault> faults, std::size_t usable);

  std::vector<std::string> patterns_;
  std::vector<std::string> files_;
  std::vector<std::string> variables_;
  std::string database_;
  RuleOptions options_;
  std::vector<rules::RulePrefilter> prefilters_;
  bool strict_ = false;
  bool trouble_ = false;
  std::vector<RuleFault> left_out_;
};

}  // namespace statelane::cli
