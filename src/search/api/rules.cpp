#include "rules/formats.h"
#include "rules/program_formats.h"
#include "search/api/internals.h"
#include "search/api/rules_parts.h"

namespace statelane {
namespace {

rules::Modifiers modifiers_of(const RuleOptions& options) {
  if (options.errors != 0 && options.mismatches != 0) {
    throw Error("errors and mismatches exclude each other");
  }
  return {options.ignore_case, options.fixed_strings, options.whole_words, options.errors,
          options.mismatches};
}

RuleFault::Kind fault_kind(rules::Diagnostic::Kind kind) {
  if (kind == rules::Diagnostic::Kind::malformed) return RuleFault::Kind::malformed;
  return kind == rules::Diagnostic::Kind::doubtful ? RuleFault::Kind::doubtful
                                                   : RuleFault::Kind::unsupported;
}

rules::RuleList read_rule_files(const std::vector<std::string>& paths, const RuleOptions& options) {
  rules::RuleList list;
  for (const std::string& path : paths) {
    rules::read_file(path, options.format, modifiers_of(options), list);
  }
  return list;
}

}  // namespace

Rules::Parts::Parts(rules::RuleList& list, const RuleOptions& options)
    : book(rules::Rulebook::compile(list, {options.variables.begin(), options.variables.end()})) {
  for (rules::Diagnostic& found : list.diagnostics()) {
    faults.push_back({fault_kind(found.kind), std::move(found.source), found.line, found.column,
                      std::move(found.rule), std::move(found.cause)});
  }
}

Rules Rules::load(const std::vector<std::string>& paths, const RuleOptions& options) {
  rules::RuleList list = read_rule_files(paths, options);
  return Rules(std::make_shared<Parts>(list, options));
}

Rules Rules::parse(std::string text, const RuleOptions& options) {
  rules::RuleList list;
  rules::read_bytes({"-", std::move(text)}, options.format, modifiers_of(options), list);
  return Rules(std::make_shared<Parts>(list, options));
}

Rules Rules::from_database(const Database& database) {
  if (std::optional<rules::RuleSet> patterns = rules::RuleSet::adopt(database)) {
    return Rules(std::make_shared<Parts>(std::move(*patterns)));
  }
  rules::RuleList list;
  rules::read_database(database, "-", list);
  return Rules(std::make_shared<Parts>(list, RuleOptions{}));
}

std::vector<search::RuleFile> search::Internals::read(const std::vector<std::string>& paths,
                                                      const RuleOptions& options) {
  rules::RuleList list = read_rule_files(paths, options);
  // The number of one more source is the count of those before it.
  std::vector<RuleFile> files(list.add_source({}));
  for (u32 source = 0; source < files.size(); ++source) {
    files[source] = {list.name(source), std::string(list.text(source)), options.format};
  }
  for (const auto& [source, format] : list.programs) files[source].format = format->name;
  return files;
}

Rules search::Internals::compile(const std::vector<RuleFile>& files, const RuleOptions& options) {
  rules::RuleList list;
  for (const RuleFile& file : files) {
    rules::read_bytes({file.name, file.text}, file.format, modifiers_of(options), list);
  }
  return Rules(std::make_shared<Rules::Parts>(list, options));
}

std::size_t Rules::size() const noexcept { return parts_->book.size(); }

std::span<const RuleFault> Rules::faults() const noexcept { return parts_->faults; }

}  // namespace statelane
