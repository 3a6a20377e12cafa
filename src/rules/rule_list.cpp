#include "rules/rule_list.h"

#include <algorithm>

namespace statelane::rules {

u32 RuleList::add_source(Source source) {
  sources_.push_back(std::move(source));
  return static_cast<u32>(sources_.size() - 1);
}

void RuleList::remove(const std::vector<bool>& marked) {
  std::size_t kept = std::find(marked.begin(), marked.end(), true) - marked.begin();
  for (std::size_t i = kept; i < patterns.size(); ++i) {
    if (marked[i]) continue;
    patterns[kept] = std::move(patterns[i]);
    origins[kept++] = origins[i];
  }
  patterns.resize(kept);
  origins.resize(kept);
}

void RuleList::complain(const Origin& origin, std::size_t position, Diagnostic::Kind kind,
                        std::string cause) {
  const Source& source = sources_[origin.source];
  const std::string_view text = source.text;
  std::size_t start = 0;
  std::size_t end = text.size();
  if (!source.one_line) {
    start = text.substr(0, origin.offset).find_last_of("\r\n") + 1;
    end = std::min(text.find_first_of("\r\n", origin.offset), end);
  }
  const std::size_t at = std::min(origin.offset + (origin.verbatim ? position : 0), end);
  diagnostics_.emplace_back(
      origin.source,
      Diagnostic{kind, std::move(cause), source.name, origin.line, static_cast<u32>(at - start + 1),
                 std::string(text.substr(start, end - start))});
}

void RuleList::leave_out(const Origin& origin, std::string rule, std::string cause) {
  diagnostics_.emplace_back(origin.source,
                            Diagnostic{.kind = Diagnostic::Kind::unsupported,
                                       .cause = std::move(cause),
                                       .source = name(origin.source),
                                       .line = origin.line,
                                       .column = 1,
                                       .rule = rule.empty() ? "?" : std::move(rule)});
}

std::vector<Diagnostic> RuleList::diagnostics() const {
  auto sorted = diagnostics_;
  std::stable_sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) {
    return std::pair(a.first, a.second.line) < std::pair(b.first, b.second.line);
  });
  std::vector<Diagnostic> result;
  std::copy_if(notes_.begin(), notes_.end(), std::back_inserter(result), [&](const auto& note) {
    return std::none_of(sources_.begin(), sources_.end(),
                        [&](const Source& source) { return source.name == note.source; });
  });
  for (auto& entry : sorted) result.push_back(std::move(entry.second));
  return result;
}

}  // namespace statelane::rules
