// Sorts what is nearly in order already: the engine reports by end, and matches are short.
#pragma once

#include <algorithm>
#include <span>

#include "search/results.h"

namespace statelane::search {

// It has no branch: equal starts are common, and follow no pattern.
struct ByPlace {
  bool operator()(const Found& a, const Found& b) const noexcept {
    return a.start < b.start + u64{a.end < b.end + u64{a.rule < b.rule}};
  }
};

// By insertion, unless the items turn out to be far from their places.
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
