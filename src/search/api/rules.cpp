#include <utility>

#include "rules/formats.h"
#include "search/api/rules_parts.h"

namespace statelane {
namespace search {
namespace {

rules::Modifiers modifiers_of(const RuleOptions& options) {
  if (options.errors != 0 && options.mismatches != 0) {
    throw Error("errors and mismatches exclude each other");
  }
  return {.ignore_case = options.ignore_case,
          .fixed_strings = options.fixed_strings,
          .whole_words = options.whole_words,
          .errors = options.errors,
          .mismatches = options.mismatches,
          .iupac = options.iupac};
}

RuleFault::Kind fault_kind(rules::Diagnostic::Kind kind) {
  if (kind == rules::Diagnostic::Kind::malformed) return RuleFault::Kind::malformed;
  return kind == rules::Diagnostic::Kind::doubtful ? RuleFault::Kind::doubtful
                                                   : RuleFault::Kind::unsupported;
}

std::vector<RuleFile> files_of(const rules::RuleList& list, const RuleSources& sources,
                               const RuleOptions& options) {
  // The patterns are the list's first sources, and a database is its last.
  const std::size_t first = sources.patterns.size();
  std::vector<RuleFile> files(list.source_count() - first - (sources.database ? 1 : 0));
  for (std::size_t i = 0; i < files.size(); ++i) {
    const auto source = static_cast<u32>(first + i);
    files[i] = {list.name(source), std::string(list.text(source)), options.format};
  }
  for (const auto& [source, format] : list.programs) files[source - first].format = format->name;
  return files;
}

}  // namespace

rules::RuleList read_rules(const RuleSources& sources, const RuleOptions& options) {
  const rules::Modifiers modifiers = modifiers_of(options);
  rules::RuleList list;
  rules::read_arguments(sources.patterns, modifiers, list);
  for (const std::string& path : sources.paths) {
    rules::read_file(path, options.format, modifiers, list);
  }
  for (const RuleFile& file : sources.files) {
    rules::read_bytes({file.name, file.text}, file.format.empty() ? options.format : file.format,
                      modifiers, list);
  }
  if (sources.database) rules::read_database(*sources.database, sources.database_name, list);
  return list;
}

std::vector<RuleFault> faults_of(const rules::RuleList& list) {
  std::vector<RuleFault> faults;
  for (rules::Diagnostic& found : list.diagnostics()) {
    faults.push_back({fault_kind(found.kind), std::move(found.source), found.line, found.column,
                      std::move(found.rule), std::move(found.cause), std::move(found.text)});
  }
  return faults;
}

std::vector<SearchSummary::Count> counts_by_name(const rules::Rulebook& book,
                                                 std::vector<u64> counts) {
  std::vector<SearchSummary::Count> named;
  if (counts.empty()) return named;
  const std::vector<u32> namesakes = book.namesakes();
  for (u32 rule = 0; rule < book.size(); ++rule) {
    if (namesakes[rule] != rule) counts[namesakes[rule]] += std::exchange(counts[rule], 0);
  }
  for (u32 rule = 0; rule < book.size(); ++rule) {
    if (counts[rule] != 0) named.push_back({std::string(book.name(rule)), counts[rule]});
  }
  return named;
}

}  // namespace search

Rules Rules::compile(const RuleSources& sources, const RuleOptions& options,
                     std::vector<RuleFile>* files_read) {
  using search::CompiledRules;
  // A database that `statelane compile` saved is used as it is, with its training.
  if (sources.database && sources.patterns.empty() && sources.paths.empty() &&
      sources.files.empty()) {
    if (std::optional<rules::RuleSet> patterns = rules::RuleSet::adopt(*sources.database)) {
      return Rules(std::make_shared<CompiledRules>(CompiledRules{std::move(*patterns)}));
    }
  }
  rules::RuleList list = search::read_rules(sources, options);
  if (files_read != nullptr) *files_read = search::files_of(list, sources, options);
  rules::Rulebook book =
      rules::Rulebook::compile(list, {options.variables.begin(), options.variables.end()});
  return Rules(
      std::make_shared<CompiledRules>(CompiledRules{std::move(book), search::faults_of(list)}));
}

Rules Rules::load(const std::vector<std::string>& paths, const RuleOptions& options) {
  return compile({.paths = paths}, options);
}

Rules Rules::parse(std::string text, const RuleOptions& options) {
  RuleSources sources;
  sources.files.push_back({"-", std::move(text)});
  return compile(sources, options);
}

Rules Rules::from_database(const Database& database) { return compile({.database = database}); }

std::size_t Rules::size() const noexcept { return compiled_->book.size(); }

std::size_t Rules::pattern_count() const noexcept { return compiled_->book.patterns().size(); }

std::string_view Rules::name(std::size_t rule) const {
  if (rule >= size()) throw Error("there is no rule " + std::to_string(rule));
  return compiled_->book.name(static_cast<u32>(rule));
}

std::vector<std::string> Rules::conditional_formats() const {
  std::vector<std::string> titles;
  for (const auto& chapter : compiled_->book.chapters()) titles.emplace_back(chapter.format->title);
  return titles;
}

std::span<const RuleFault> Rules::faults() const noexcept { return compiled_->faults; }

}  // namespace statelane
