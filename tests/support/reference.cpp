#include "support/reference.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "support/backtracker.h"
#include "support/distances.h"

namespace statelane {

std::ostream& operator<<(std::ostream& out, const Match& match) {
  return out << match.id << ':' << match.start << '-' << match.end;
}

namespace test {

struct Reference::Rule {
  Pattern pattern;
  u32 id = 0;
  Program program;

  // From each end to its leftmost start.
  [[nodiscard]] std::map<u64, u64> spans_in(std::string_view input) const {
    if (pattern.edit_distance == 0 && pattern.hamming_distance == 0) {
      return leftmost_starts(program, bytes_of(input));
    }
    std::map<u64, u64> starts;
    for (const Slice& slice : slices_within(pattern, input)) starts.emplace(slice.end, slice.start);
    return starts;
  }
};

Matches sorted(Matches matches) {
  std::sort(matches.begin(), matches.end(), [](const Match& a, const Match& b) {
    return std::tie(a.end, a.id, a.start) < std::tie(b.end, b.id, b.start);
  });
  return matches;
}

Reference::Reference(const std::vector<Pattern>& patterns) {
  for (u32 index = 0; index < patterns.size(); ++index) {
    const Pattern& pattern = patterns[index];
    if (has(pattern.flags, Flags::quiet | Flags::combination)) continue;
    rules_.push_back({pattern, pattern.id.value_or(index), Program(pattern)});
  }
}

Reference::~Reference() = default;

Matches Reference::matches(std::string_view input) const {
  std::vector<std::pair<Match, const Rule*>> all;
  for (const Rule& rule : rules_) {
    const Pattern& pattern = rule.pattern;
    for (const auto& [end, start] : rule.spans_in(input)) {
      if (end < pattern.min_offset || end > pattern.max_offset) continue;
      if (end - start < pattern.min_length) continue;
      all.emplace_back(Match{rule.id, has(pattern.flags, Flags::starts) ? start : 0, end}, &rule);
    }
  }
  std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) {
    return std::tie(a.first.end, a.first) < std::tie(b.first.end, b.first);
  });

  Matches found;
  std::set<u32> spent;
  for (const auto& [match, rule] : all) {
    if (has(rule->pattern.flags, Flags::first_only) && !spent.insert(match.id).second) continue;
    found.push_back(match);
  }
  const auto same = [](const Match& a, const Match& b) { return a.id == b.id && a.end == b.end; };
  found.erase(std::unique(found.begin(), found.end(), same), found.end());
  return found;
}

}  // namespace test
}  // namespace statelane
