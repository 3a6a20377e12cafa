// An immutable set of pattern ids that is quick to test for every match.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "support/bytes.h"

namespace statelane::scan {

class IdSet {
 public:
  explicit IdSet(std::vector<u32> ids = {}) : ids_(std::move(ids)) {
    constexpr std::size_t kIdsForEachWord = 4;
    if (!std::ranges::is_sorted(ids_)) std::ranges::sort(ids_);
    ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
    low_bits_.resize(std::bit_ceil(ids_.size() / kIdsForEachWord + 1));
    for (const u32 id : ids_) low_bits_[word_of(id)] |= u64{1} << id % 64;
  }

  [[nodiscard]] bool has(u32 id) const noexcept {
    return (low_bits_[word_of(id)] >> id % 64 & 1) != 0 && std::ranges::binary_search(ids_, id);
  }
  [[nodiscard]] bool empty() const noexcept { return ids_.empty(); }

  // The union with `more`, which is sorted.
  [[nodiscard]] IdSet with(std::span<const u32> more) const {
    std::vector<u32> all(ids_.size() + more.size());
    std::ranges::merge(ids_, more, all.begin());
    return IdSet(std::move(all));
  }

 private:
  [[nodiscard]] std::size_t word_of(u32 id) const noexcept {
    return id / 64 & (low_bits_.size() - 1);
  }

  std::vector<u32> ids_;  // sorted
  // A bitmap of the ids modulo its size, which rules out most other ids without a search.
  std::vector<u64> low_bits_;
};

}  // namespace statelane::scan
