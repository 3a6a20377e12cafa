#include "rules/operands.h"

#include <algorithm>
#include <charconv>
#include <map>

#include "scan/logic/combinations.h"

namespace statelane::rules {
namespace {

bool is_combination(const Pattern& pattern) { return has(pattern.flags, Flags::combination); }

bool has_combinations(const RuleList& list) {
  return std::any_of(list.patterns.begin(), list.patterns.end(), is_combination);
}

// By source and id: the indices that have the id, joined by `|`.
using Operands = std::map<std::pair<u32, u32>, std::string>;

std::string renumbered(std::string_view text, u32 source, const Operands& operands) {
  std::string result;
  for (const char* at = text.data(); at != text.data() + text.size();) {
    u32 id = 0;
    const char* end = std::from_chars(at, text.data() + text.size(), id).ptr;
    if (end == at) {
      result += *at++;
    } else {
      result += '(' + operands.at({source, id}) + ')';
      at = end;
    }
  }
  return result;
}

}  // namespace

void drop_bad_combinations(RuleList& list, Diagnostic::Kind kind) {
  if (!has_combinations(list)) return;
  std::vector<bool> bad(list.patterns.size());
  for (std::size_t first = 0, end = 0; first < bad.size(); first = end) {
    while (end < bad.size() && list.origins[end].source == list.origins[first].source) ++end;
    const std::vector<Pattern> patterns(list.patterns.data() + first, list.patterns.data() + end);
    const scan::Combinations checked(patterns, [&](const PatternError& error) {
      bad[first + error.index()] = true;
      list.complain(list.origins[first + error.index()], error.position(), kind, error.what());
    });
  }
  list.remove(bad);
}

std::vector<std::pair<u32, std::string>> renumbered_combinations(const RuleList& list) {
  if (!has_combinations(list)) return {};
  Operands operands;
  for (u32 i = 0; i < list.patterns.size(); ++i) {
    if (is_combination(list.patterns[i])) continue;
    std::string& indices = operands[{list.origins[i].source, list.patterns[i].id.value_or(i)}];
    indices += (indices.empty() ? "" : "|") + std::to_string(i);
  }
  std::vector<std::pair<u32, std::string>> texts;
  for (u32 i = 0; i < list.patterns.size(); ++i) {
    if (!is_combination(list.patterns[i])) continue;
    texts.emplace_back(i, renumbered(list.patterns[i].text, list.origins[i].source, operands));
  }
  return texts;
}

}  // namespace statelane::rules
