#include "cli/rule_flags.h"

#include <fmt/format.h>

#include "cli/console.h"
#include "rules/compile.h"
#include "rules/formats.h"

namespace statelane::cli {

using Kind = rules::Diagnostic::Kind;

void RuleFlags::declare(Arguments& arguments) {
  arguments.section("Rules");
  arguments.list({"-e,--regexp", "PATTERN", "A pattern; may be repeated"}, patterns_);
  arguments.list({"-f,--file", "RULES", "A file of rules; may be repeated"}, files_);
  arguments.text({"-d,--database", "FILE", "Rules that 'statelane compile' saved"}, database_);
  arguments.toggle("-i,--ignore-case", "Ignore case", modifiers_.ignore_case);
  arguments.toggle("-F,--fixed-strings", "Take patterns as fixed strings",
                   modifiers_.fixed_strings);
  arguments.toggle("-w,--word-regexp", "Match only whole words", modifiers_.whole_words);
  arguments.choice({"--rules-format", "NAME", "Override detection"}, rules::format_names(),
                   format_);
  arguments.toggle("--strict", "End the run if a rule cannot be used", strict_);
}

rules::RuleSet RuleFlags::load() {
  const std::optional<Database> database = load_database();
  std::optional<rules::RuleSet> rules;
  if (database && patterns_.empty() && files_.empty()) rules = rules::RuleSet::adopt(*database);
  if (!rules) {
    rules::RuleList list = read(database);
    rules = rules::compile_to_search(list);
    judge(list);
  }
  if (!rules) throw Error("no rule can be used");
  return std::move(*rules);
}

Database RuleFlags::compile(std::string_view sample) {
  rules::RuleList list = read(load_database());
  const std::optional<Database> database = rules::compile_to_save(list, sample);
  judge(list);
  if (!database) throw Error("no rule can be used");
  if (trouble_) throw Error("nothing was saved, since a rule is malformed");
  return *database;
}

std::optional<Database> RuleFlags::load_database() const {
  if (database_.empty()) return std::nullopt;
  if (patterns_.empty() && files_.empty() &&
      (modifiers_.ignore_case || modifiers_.fixed_strings || modifiers_.whole_words)) {
    throw Error("-i, -F and -w do not change a database; give them when it is compiled");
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
  if (list.patterns.empty() && list.diagnostics().empty()) {
    throw Error(fmt::format("{}{}: it holds no rule", fmt::join(files_, ", "), database_));
  }
  return list;
}

void RuleFlags::judge(const rules::RuleList& list) {
  std::size_t unusable = 0;
  for (rules::Diagnostic& diagnostic : list.diagnostics()) {
    const bool fatal = diagnostic.kind == Kind::malformed ||
                       (diagnostic.kind == Kind::unsupported && (strict_ || list.patterns.empty()));
    if (diagnostic.kind == Kind::unsupported && !fatal)
      diagnostic.cause += "; the rule is left out";
    report(fatal ? Severity::error : Severity::warning, diagnostic);
    unusable += fatal;
  }
  trouble_ = unusable != 0;
  if (strict_ && trouble_) {
    throw Error(fmt::format("{} {} cannot be used, and --strict was given", unusable,
                            unusable == 1 ? "rule" : "rules"));
  }
}

}  // namespace statelane::cli
