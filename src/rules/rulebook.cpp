#include "rules/rulebook.h"

#include <algorithm>

#include "rules/compile.h"
#include "rules/duplicates.h"
#include "rules/program_formats.h"

namespace statelane::rules {

Rulebook Rulebook::compile(RuleList& list, const Variables& variables) {
  std::optional<RuleSet> patterns = compile_to_search(list);
  Rulebook book(patterns ? std::move(*patterns)
                         : RuleSet(Database::compile({}, {.streams = true}), {}));
  for (const ProgramFormat* format : program_formats()) {
    std::vector<u32> sources;
    for (const auto& [source, its_format] : list.programs) {
      if (its_format == format) sources.push_back(source);
    }
    if (sources.empty()) continue;
    std::shared_ptr<const Program> program = format->load(sources, variables, list);
    const u32 size = program->size();
    if (size != 0) book.chapters_.push_back({format, std::move(program), book.size_});
    book.size_ += size;
  }
  for (const auto& [name, value] : variables) {
    if (list.used_variables.contains(name)) continue;
    list.note("--var " + name, Diagnostic::Kind::doubtful, "no rule uses this variable");
  }
  return book;
}

bool Rulebook::has(Scope scope) const noexcept {
  return std::any_of(chapters_.begin(), chapters_.end(),
                     [&](const Chapter& chapter) { return chapter.format->scope == scope; });
}

std::string_view Rulebook::name(u32 rule) const {
  if (rule < patterns_.size()) return patterns_.name(rule);
  const auto chapter = std::find_if(chapters_.rbegin(), chapters_.rend(),
                                    [&](const Chapter& each) { return each.first <= rule; });
  return chapter->program->name(rule - chapter->first);
}

std::vector<u32> Rulebook::namesakes() const {
  return first_equals(
      size(), [&](u32 rule) { return std::hash<std::string_view>()(name(rule)); },
      [&](u32 a, u32 b) { return name(a) == name(b); });
}

}  // namespace statelane::rules
