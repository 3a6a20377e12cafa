// The matches of patterns in their compact form, and their order.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scan/decide/excerpt.h"

namespace statelane::search {

// A combination, or an end by itself, has `start` equal to `end`.
struct Found {
  static constexpr u32 kNoGroups = ~u32{0};
  static constexpr u32 kFirstDistance = u32{1} << 31;

  u64 start = 0;
  u64 end = 0;
  u32 rule = 0;
  // An index in Matches::groups. An approximate match has no groups, and keeps its distance here,
  // since a larger record would slow down every search with dense matches.
  u32 groups = kNoGroups;

  [[nodiscard]] bool has_groups() const noexcept { return groups < kFirstDistance; }
  // Nothing unless the rule allows errors.
  [[nodiscard]] std::optional<u32> distance() const noexcept {
    if (has_groups() || groups == kNoGroups) return std::nullopt;
    return groups - kFirstDistance;
  }
  void set_distance(u32 errors) noexcept { groups = kFirstDistance + errors; }
};

struct FoundGroup {
  scan::Span span;  // kNowhere if it took no part in the match
  std::string name;
};

struct Matches {
  std::vector<Found> found;
  std::vector<std::vector<FoundGroup>> groups;

  // Appends a match of `from`, and takes over its groups.
  void take(Found match, Matches& from) {
    if (match.has_groups()) {
      groups.push_back(std::move(from.groups[match.groups]));
      match.groups = static_cast<u32>(groups.size() - 1);
    }
    found.push_back(match);
  }
};

// A rule reached a limit, which may have hidden a match.
struct LimitReached {
  enum class Cause { span, work };

  Cause cause = Cause::span;
  u32 rule = 0;
  u64 offset = 0;  // kNowhere if it is not known
};

// What was found in one chunk.
struct ChunkResult {
  bool matched = false;
  Matches matches;  // by start, then end, then rule; empty unless the goal is to list them
  std::vector<LimitReached> limits;

  void add_limit(const LimitReached& limit) {
    if (limits.empty() || limits.back().rule != limit.rule) limits.push_back(limit);
  }

  void clear() noexcept {
    matched = false;
    matches.found.clear();
    matches.groups.clear();
    limits.clear();
  }
};

// Orders by start, then end, then rule. It has no branch, because equal starts are common and
// follow no pattern.
struct ByPosition {
  bool operator()(const Found& a, const Found& b) const noexcept {
    return a.start < b.start + u64{a.end < b.end + u64{a.rule < b.rule}};
  }
};

// The engine reports by end and matches are short, so lists are nearly in order by start already.
// This sorts by insertion, unless the items turn out to be far from their places.
template <class T, class Less>
void sort_nearly_sorted(std::span<T> items, Less less) {
  constexpr std::size_t kMovesForEach = 8;
  std::size_t moves = 0;
  for (std::size_t i = 1; i < items.size(); ++i) {
    if (!less(items[i], items[i - 1])) continue;
    const T item = items[i];
    std::size_t at = i;
    for (; at > 0 && less(item, items[at - 1]); --at) items[at] = items[at - 1];
    items[at] = item;
    moves += i - at;
    if (moves > kMovesForEach * items.size()) return std::sort(items.begin(), items.end(), less);
  }
}

}  // namespace statelane::search
