// Keeps the keys of a list of literals apart. Keys that begin alike are compared one by one at each
// place that has their first bytes, so 10,000 URLs of one site must not all take their key from its
// name.
#pragma once

#include <vector>

#include "scan/filter/key.h"

namespace statelane::scan {

// Counts strings of one size, by their hashes.
class KeyCrowds {
 public:
  // `size` is from 8 to 16: the bytes of a key that choose its bucket in a gram filter.
  KeyCrowds(std::size_t strings, std::size_t size) : size_(size), counts_(2 * strings + 1) {}

  // The most places that are tried in one text.
  static constexpr std::size_t kMostPlaces = 32;

  void add(Bytes text, std::size_t offset) noexcept {
    if (offset + size_ > text.size()) return;
    u8& count = counts_[index_of(text, offset)];
    count += count < 255 ? 1 : 0;
  }
  [[nodiscard]] bool is_crowded(Bytes text, std::size_t offset) const noexcept {
    constexpr u8 kCrowd = 8;
    return offset + size_ <= text.size() && counts_[index_of(text, offset)] >= kCrowd;
  }

  // For these two, `text` has at least the size that is counted.
  void add_all_places(Bytes text) noexcept {
    for_each_place(text, [&](std::size_t offset) { add(text, offset); });
  }
  // The last place that few texts share, or else the one that the fewest do.
  [[nodiscard]] std::size_t best_place(Bytes text) const noexcept {
    std::size_t best = text.size() - size_;
    for_each_place(text, [&](std::size_t offset) {
      if (is_crowded(text, best) && counts_[index_of(text, offset)] < counts_[index_of(text, best)])
        best = offset;
    });
    return best;
  }

 private:
  // From the end backward.
  void for_each_place(Bytes text, const auto& visit) const noexcept {
    const std::size_t last = text.size() - size_;
    const std::size_t step = std::max<std::size_t>(4, last / (kMostPlaces - 2) + 1);
    for (std::size_t back = 0; back < last + step; back += step) visit(less_or_zero(last, back));
  }

  [[nodiscard]] std::size_t index_of(Bytes text, std::size_t offset) const noexcept {
    const u64 first = load<u64>(&text[offset]) * kGoldenRatio;
    const u64 hash = (std::rotl(first, 32) + load<u64>(&text[offset + size_ - 8])) * kGoldenRatio;
    return (hash >> 32) * counts_.size() >> 32;
  }

  std::size_t size_;
  std::vector<u8> counts_;
};

}  // namespace statelane::scan
