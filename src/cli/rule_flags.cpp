#include "cli/rule_flags.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cli/console.h"
#include "cli/escape.h"
#include "cli/outputs.h"
#include "rules/compile.h"
#include "rules/formats.h"
#include "search/api/rules_parts.h"
#include "simulate/simulation.h"

namespace statelane::cli {
namespace {

using Kind = RuleFault::Kind;

constexpr std::string_view kModifierFlags = "-i, -F, -w, --iupac, --errors and --mismatches";

// A rule set may have thousands of these, so they are counted by cause, the commonest first.
void summarize(const std::vector<RuleFault>& left_out, std::size_t usable, Severity severity) {
  std::map<std::string_view, std::size_t> counts;
  for (const RuleFault& fault : left_out) ++counts[fault.cause];
  std::vector<std::pair<std::string_view, std::size_t>> causes(counts.begin(), counts.end());
  std::stable_sort(causes.begin(), causes.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  report(severity, fmt::format("{} of {} rules {} left out for what Statelane lacks; 'statelane "
                               "explain' lists them",
                               left_out.size(), left_out.size() + usable,
                               left_out.size() == 1 ? "is" : "are"));
  std::string text;
  for (const auto& [cause, count] : causes) {
    text += fmt::format("{:7}  {}\n", count, printable(cause));
  }
  write_to_standard_error(text);
}

}  // namespace

void declare_modifiers(Arguments& arguments, RuleOptions& options) {
  arguments.toggle("-i,--ignore-case", "Ignore case", options.ignore_case);
  arguments.toggle("-F,--fixed-strings", "Take patterns as fixed strings", options.fixed_strings);
  arguments.toggle("-w,--word-regexp", "Match only whole words", options.whole_words);
  arguments.toggle("--iupac", "Take letters as IUPAC codes for bases", options.iupac);
  arguments.number({"--errors", "K", "Allow K insertions, deletions or substitutions"}, 0,
                   simulate::kMaxDistance, options.errors);
  arguments.number({"--mismatches", "K", "Allow K substitutions"}, 0, simulate::kMaxDistance,
                   options.mismatches);
  arguments.exclusive({"--errors", "--mismatches"});
}

bool has_modifiers(const RuleOptions& options) noexcept {
  return options.ignore_case || options.fixed_strings || options.whole_words || options.iupac ||
         options.errors != 0 || options.mismatches != 0;
}

void RuleFlags::declare(Arguments& arguments) {
  arguments.section("Rules");
  arguments.list({"-e,--regexp", "PATTERN", "A pattern; may be repeated"}, patterns_);
  arguments.list({"-f,--file", "RULES", "A file or folder of rules; may be repeated"}, files_);
  arguments.text({"-d,--database", "FILE", "Rules that 'statelane compile' saved"}, database_);
  declare_modifiers(arguments, options_);
  arguments.choice({"--rules-format", "NAME", "Override detection"}, rules::format_names(),
                   options_.format);
  arguments.list({"--var", "NAME=VALUE", "Set a variable of Snort rules; may be repeated"},
                 variables_);
  arguments.toggle("--strict", "End the run if a rule cannot be used", strict_);
}

Rules RuleFlags::load(bool may_be_empty) {
  const RuleOptions given = options();
  Rules rules = Rules::compile(sources(), given);
  if (rules.pattern_count() == 0 && rules.size() != 0 && has_modifiers(options_)) {
    throw Error(fmt::format("{} change only patterns, and not {} rules", kModifierFlags,
                            rules.conditional_formats().front()));
  }
  report_faults(rules.faults(), rules.size());
  if (rules.size() == 0 && (!may_be_empty || left_out_.empty())) throw Error("no rule can be used");
  return rules;
}

Database RuleFlags::compile(std::string_view sample) {
  rules::RuleList list = search::read_rules(sources(), options_);
  if (!list.programs.empty()) {
    const auto& [source, format] = list.programs.front();
    throw Error(fmt::format("{}: a database holds only patterns; give {} rules to scan with -f",
                            list.name(source), format->title));
  }
  const std::optional<Database> database = rules::compile_to_save(list, sample);
  report_faults(search::faults_of(list), list.patterns.size());
  if (!database) throw Error("no rule can be used");
  if (trouble_) throw Error("nothing was saved, since a rule is malformed");
  return *database;
}

std::vector<Pattern> RuleFlags::patterns(void (*check)(const Pattern&)) {
  rules::RuleList list = search::read_rules(sources(), options_);
  std::vector<Pattern> usable;
  std::map<std::pair<std::string, bool>, u32> ids;
  for (std::size_t i = 0; i < list.patterns.size(); ++i) {
    const Pattern& pattern = list.patterns[i];
    try {
      check(pattern);
      const std::pair key(std::string(rules::name_of(pattern)),
                          has(pattern.flags, Flags::first_only));
      usable.emplace_back(pattern).id = ids.try_emplace(key, ids.size()).first->second;
    } catch (const PatternError& error) {
      list.complain(list.origins[i], error.position(), rules::kind_of(error), error.what());
    }
  }
  if (!list.programs.empty()) {
    const RuleOptions given = options();
    prefilters_ =
        rules::choose_prefilters(list, {given.variables.begin(), given.variables.end()}, check);
  }
  for (const auto& [rule, prefilter] : prefilters_) {
    Pattern& pattern = usable.emplace_back(prefilter.pattern);
    pattern.name = rule;
    pattern.id = ids.try_emplace({rule, false}, ids.size()).first->second;
  }
  report_faults(search::faults_of(list), usable.size());
  if (usable.empty()) throw Error("no rule can be used");
  if (trouble_) throw Error("nothing was written, since a rule is malformed");
  return usable;
}

void RuleFlags::protect_from(const std::string& output) const {
  refuse_to_overwrite(output, files_);
}

RuleSources RuleFlags::sources() const {
  RuleSources sources{.patterns = patterns_, .paths = files_, .database_name = database_};
  const bool has_text = !patterns_.empty() || !files_.empty();
  if (database_.empty()) {
    if (!has_text) throw Error("no rules were given; use -e PATTERN, -f RULES or -d DATABASE");
    return sources;
  }
  if (!has_text && has_modifiers(options_)) {
    throw Error(
        fmt::format("{} do not change a database; give them when it is compiled", kModifierFlags));
  }
  sources.database = Database::load(database_);
  return sources;
}

RuleOptions RuleFlags::options() const {
  RuleOptions options = options_;
  for (const std::string& setting : variables_) {
    const std::size_t start = setting.starts_with('$') ? 1 : 0;
    const std::size_t sign = setting.find('=');
    if (sign == std::string::npos || sign == start) {
      throw Error(fmt::format("--var takes NAME=VALUE, not '{}'", setting));
    }
    options.variables[setting.substr(start, sign - start)] = setting.substr(sign + 1);
  }
  return options;
}

void RuleFlags::report_faults(std::span<const RuleFault> faults, std::size_t usable) {
  if (usable == 0 && faults.empty()) {
    throw Error(fmt::format("{}{}: it holds no rule", fmt::join(files_, ", "), database_));
  }
  const bool all_needed = strict_ || usable == 0;
  std::size_t unusable = 0;
  for (RuleFault fault : faults) {
    const bool unsupported = fault.kind == Kind::unsupported;
    const bool fatal = fault.kind == Kind::malformed || (unsupported && all_needed);
    unusable += fatal;
    if (!fault.rule.empty()) {
      left_out_.push_back(std::move(fault));
      continue;
    }
    if (unsupported && !fatal && fault.line != 0) fault.cause += "; the rule is left out";
    report(fatal ? Severity::error : Severity::warning, fault);
  }
  if (!left_out_.empty()) {
    summarize(left_out_, usable, all_needed ? Severity::error : Severity::warning);
  }
  trouble_ = unusable != 0;
  if (strict_ && trouble_) {
    throw Error(fmt::format("{} {} cannot be used, and --strict was given", unusable,
                            unusable == 1 ? "rule" : "rules"));
  }
}

}  // namespace statelane::cli
