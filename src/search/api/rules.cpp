#include "rules/formats.h"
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

}  // namespace

Rules::Parts::Parts(rules::RuleList& list, const RuleOptions& options)
    : book(rules::Rulebook::compile(list, {options.variables.begin(), options.variables.end()})) {
  for (rules::Diagnostic& found : list.diagnostics()) {
    faults.push_back({fault_kind(found.kind), std::move(found.source), found.line, found.column,
                      std::move(found.rule), std::move(found.cause)});
  }
}

Rules Rules::load(const std::vector<std::string>& paths, const RuleOptions& options) {
  rules::RuleList list;
  for (const std::string& path : paths) {
    rules::read_file(path, options.format, modifiers_of(options), list);
  }
  return Rules(std::make_shared<Parts>(list, options));
}

Rules Rules::parse(std::string text, const RuleOptions& options) {
  rules::RuleList list;
  rules::read_bytes({"-", std::move(text)}, options.format, modifiers_of(options), list);
  return Rules(std::make_shared<Parts>(list, options));
}

std::size_t Rules::size() const noexcept { return parts_->book.size(); }

std::span<const RuleFault> Rules::faults() const noexcept { return parts_->faults; }

}  // namespace statelane
