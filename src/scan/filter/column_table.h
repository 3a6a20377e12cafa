// Tells which of many class strings occur at one offset: for each of 8 columns and each byte, the
// set of strings that allow it there.
#pragma once

#include <vector>

#include "scan/filter/key.h"

namespace statelane::scan {

class ColumnTable {
 public:
  ColumnTable() = default;
  // Equal strings share a bit if they are neighbours in `keys`.
  ColumnTable(std::span<const Key> keys, const Columns& columns);

  [[nodiscard]] bool empty() const noexcept { return words_ == 0; }

  // The strings at `text`, which has 8 bytes, if there are at most 64 in all.
  [[nodiscard]] u64 strings_at(const u8* text) const noexcept {
    u64 strings = ~u64{0};
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Key::kShortSize; ++k) strings &= allowed_[k * 256 + text[k]];
    return strings;
  }
  void add_hits(u64 strings, std::size_t first_string, std::size_t at, Hits& hits) const {
    for (; strings != 0; strings &= strings - 1) {
      const std::size_t string = first_string + std::countr_zero(strings);
      for (u32 i = firsts_[string]; i < firsts_[string + 1]; ++i) hits.add(targets_[i], at);
    }
  }

  // These add a hit for each key that the text begins with, or has just before `end`. The hits
  // count from `window`.
  void match_start(const Kernels& kernels, Bytes text, Hits& hits) const;
  void match_end(const Kernels& kernels, Bytes text, std::size_t end, std::size_t window,
                 Hits& hits) const;

  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(allowed_, firsts_, targets_);
  }

 private:
  // `text` has 8 bytes.
  void match(const Kernels& kernels, const u8* text, std::size_t at, Hits& hits) const;

  std::size_t words_ = 0;
  std::vector<u64> allowed_;  // by column, byte and word
  std::vector<u32> firsts_;   // of each string's targets
  std::vector<Target> targets_;
};

[[nodiscard]] inline bool same_short_string(const Key& a, const Key& b) noexcept {
  const auto x = a.string(Key::kShortSize);
  const auto y = b.string(Key::kShortSize);
  return std::equal(x.begin(), x.end(), y.begin(), y.end());
}

// Makes equal strings neighbours, and puts short ones first.
void sort_by_short_string(std::vector<Key>& keys);

}  // namespace statelane::scan
