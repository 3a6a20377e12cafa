#include "cli/rule_flags.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cli/console.h"
#include "cli/escape.h"
#include "rules/compile.h"
#include "rules/formats.h"
#include "simulate/simulation.h"

namespace statelane::cli {
namespace {

using Kind = rules::Diagnostic::Kind;

// A rule set may have thousands of these, so they are counted by cause, the commonest first.
void summarize(const std::vector<rules::Diagnostic>& left_out, std::size_t usable,
               Severity severity) {
  std::map<std::string_view, std::size_t> counts;
  for (const rules::Diagnostic& diagnostic : left_out) ++counts[diagnostic.cause];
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

void RuleFlags::declare(Arguments& arguments) {
  arguments.section("Rules");
  arguments.list({"-e,--regexp", "PATTERN", "A pattern; may be repeated"}, patterns_);
  arguments.list({"-f,--file", "RULES", "A file or folder of rules; may be repeated"}, files_);
  arguments.text({"-d,--database", "FILE", "Rules that 'statelane compile' saved"}, database_);
  arguments.toggle("-i,--ignore-case", "Ignore case", modifiers_.ignore_case);
  arguments.toggle("-F,--fixed-strings", "Take patterns as fixed strings",
                   modifiers_.fixed_strings);
  arguments.toggle("-w,--word-regexp", "Match only whole words", modifiers_.whole_words);
  arguments.toggle("--iupac", "Take letters as IUPAC codes for bases", modifiers_.iupac);
  arguments.number({"--errors", "K", "Allow K insertions, deletions or substitutions"}, 0,
                   simulate::kMaxDistance, modifiers_.errors);
  arguments.number({"--mismatches", "K", "Allow K substitutions"}, 0, simulate::kMaxDistance,
                   modifiers_.mismatches);
  arguments.exclusive({"--errors", "--mismatches"});
  arguments.choice({"--rules-format", "NAME", "Override detection"}, rules::format_names(),
                   format_);
  arguments.list({"--var", "NAME=VALUE", "Set a variable of Snort rules; may be repeated"},
                 variables_);
  arguments.toggle("--strict", "End the run if a rule cannot be used", strict_);
}

rules::Rulebook RuleFlags::load(bool may_be_empty) {
  const rules::Variables given = variables();
  const std::optional<Database> database = load_database();
  if (database && patterns_.empty() && files_.empty()) {
    if (std::optional<rules::RuleSet> rules = rules::RuleSet::adopt(*database)) {
      return std::move(*rules);
    }
  }
  rules::RuleList list = read(database);
  rules::Rulebook book = rules::Rulebook::compile(list, given);
  judge(list, book.size());
  if (book.size() == 0 && (!may_be_empty || left_out_.empty())) throw Error("no rule can be used");
  return book;
}

Database RuleFlags::compile(std::string_view sample) {
  rules::RuleList list = read(load_database());
  if (!list.programs.empty()) {
    const auto& [source, format] = list.programs.front();
    throw Error(fmt::format("{}: a database holds only patterns; give {} rules to scan with -f",
                            list.name(source), format->title));
  }
  const std::optional<Database> database = rules::compile_to_save(list, sample);
  judge(list, list.patterns.size());
  if (!database) throw Error("no rule can be used");
  if (trouble_) throw Error("nothing was saved, since a rule is malformed");
  return *database;
}

std::vector<Pattern> RuleFlags::patterns(void (*check)(const Pattern&)) {
  rules::RuleList list = read(load_database());
  if (!list.programs.empty()) {
    const auto& [source, format] = list.programs.front();
    throw Error(
        fmt::format("{}: {} rules have conditions, and only a list of patterns will do here",
                    list.name(source), format->title));
  }
  std::vector<Pattern> usable;
  std::map<std::pair<std::string_view, bool>, u32> ids;
  for (std::size_t i = 0; i < list.patterns.size(); ++i) {
    const Pattern& pattern = list.patterns[i];
    try {
      check(pattern);
      const std::pair key(rules::name_of(pattern), has(pattern.flags, Flags::first_only));
      usable.emplace_back(pattern).id = ids.try_emplace(key, ids.size()).first->second;
    } catch (const PatternError& error) {
      list.complain(list.origins[i], error.position(), rules::kind_of(error), error.what());
    }
  }
  judge(list, usable.size());
  if (usable.empty()) throw Error("no rule can be used");
  if (trouble_) throw Error("nothing was written, since a rule is malformed");
  return usable;
}

std::optional<Database> RuleFlags::load_database() const {
  if (database_.empty()) return std::nullopt;
  if (patterns_.empty() && files_.empty() && modifiers_.any()) {
    throw Error(
        "-i, -F, -w, --iupac, --errors and --mismatches do not change a database; give them when "
        "it is "
        "compiled");
  }
  try {
    return Database::load(database_);
  } catch (const Error& error) {
    if (std::string_view(error.what()).find(database_) != std::string_view::npos) throw;
    throw Error(database_ + ": " + error.what());
  }
}

rules::RuleList RuleFlags::read(const std::optional<Database>& database) const {
  if (patterns_.empty() && files_.empty() && !database) {
    throw Error("no rules were given; use -e PATTERN, -f RULES or -d DATABASE");
  }
  rules::RuleList list;
  rules::read_arguments(patterns_, modifiers_, list);
  for (const std::string& file : files_) rules::read_file(file, format_, modifiers_, list);
  if (database) rules::read_database(*database, database_, list);
  if (!list.programs.empty() && list.patterns.empty() && modifiers_.any()) {
    throw Error(fmt::format(
        "-i, -F, -w, --iupac, --errors and --mismatches change only patterns, and not {} rules",
        list.programs.front().second->title));
  }
  return list;
}

rules::Variables RuleFlags::variables() const {
  rules::Variables variables;
  for (const std::string& setting : variables_) {
    const std::size_t start = setting.starts_with('$') ? 1 : 0;
    const std::size_t sign = setting.find('=');
    if (sign == std::string::npos || sign == start) {
      throw Error(fmt::format("--var takes NAME=VALUE, not '{}'", setting));
    }
    variables[setting.substr(start, sign - start)] = setting.substr(sign + 1);
  }
  return variables;
}

void RuleFlags::judge(const rules::RuleList& list, std::size_t usable) {
  std::vector<rules::Diagnostic> diagnostics = list.diagnostics();
  if (usable == 0 && diagnostics.empty()) {
    throw Error(fmt::format("{}{}: it holds no rule", fmt::join(files_, ", "), database_));
  }
  const bool all_needed = strict_ || usable == 0;
  std::size_t unusable = 0;
  for (rules::Diagnostic& diagnostic : diagnostics) {
    const bool unsupported = diagnostic.kind == Kind::unsupported;
    const bool fatal = diagnostic.kind == Kind::malformed || (unsupported && all_needed);
    unusable += fatal;
    if (!diagnostic.rule.empty()) {
      left_out_.push_back(std::move(diagnostic));
      continue;
    }
    if (unsupported && !fatal) diagnostic.cause += "; the rule is left out";
    report(fatal ? Severity::error : Severity::warning, diagnostic);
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
