// Keeps the keys of a list of literals apart. Keys that begin alike are compared one by one at each
// place that has their first bytes, so 10,000 URLs of one site must not all take their key from its
// name.
#pragma once

#include <vector>

#include "scan/filter/key.h"

namespace statelane::scan {

class KeyCrowds {
 public:
  void reserve(std::size_t keys) { counts_.resize(2 * keys + 1); }

  // The place for a key of `text` that has at least `least` bytes and ends by `end`: `wanted`, or
  // if many keys begin as that one does, the nearest place to the end that few share.
  [[nodiscard]] std::size_t place(Bytes text, std::size_t wanted, std::size_t least,
                                  std::size_t end) {
    constexpr u8 kCrowd = 4;
    constexpr std::size_t kMostPlaces = 64;
    if (end < 8 || wanted + 8 > end) return wanted;
    std::size_t best = wanted;
    const std::size_t last = end - std::min(end, std::max<std::size_t>(least, 8));
    const std::size_t step = std::max<std::size_t>(4, last / kMostPlaces);
    for (std::size_t back = 0; count_at(text, best) >= kCrowd && back < last + step; back += step) {
      const std::size_t offset = less_or_zero(last, back);
      if (count_at(text, offset) < count_at(text, best)) best = offset;
    }
    u8& count = count_at(text, best);
    count += count < 255 ? 1 : 0;
    return best;
  }

 private:
  [[nodiscard]] u8& count_at(Bytes text, std::size_t offset) noexcept {
    const u64 hash = load<u64>(&text[offset]) * kGoldenRatio >> 32;
    return counts_[hash * counts_.size() >> 32];
  }

  std::vector<u8> counts_;  // of the keys, by a hash of their first 8 bytes
};

}  // namespace statelane::scan
