// Searches in sorted lists.
#pragma once

#include <algorithm>
#include <span>

namespace statelane {

// The items whose projection equals `key`. It stands in for std::ranges::equal_range, whose result
// Clang 14 cannot compile with libstdc++.
[[nodiscard]] auto equal_span(const auto& sorted, const auto& key, const auto& projection) {
  const auto first = std::ranges::lower_bound(sorted, key, {}, projection);
  return std::span(first, std::ranges::upper_bound(first, sorted.end(), key, {}, projection));
}

}  // namespace statelane
