// Takes two bytes at once to a column of a table that has one for each pair of columns. That halves
// both the chain of dependent steps and the instructions. It takes 128 KiB, of which text uses few
// lines.
#pragma once

#include <memory>

#include "recognize/engine.h"

namespace statelane::recognize {

class PairOffsets {
 public:
  static constexpr u64 kMostBytes = 1 << 16;

  // The size of a table with columns of `stride` bytes. Symbols outside the alphabet have a column.
  [[nodiscard]] static u64 table_size(const Dfa& dfa, u64 stride) noexcept {
    return (u64{dfa.columns()} + 1) * (u64{dfa.columns()} + 1) * stride;
  }

  // Units are bytes, and the table has at most kMostBytes.
  PairOffsets(const Dfa& dfa, const Coding& coding, u32 stride)
      : offsets_(std::make_unique_for_overwrite<u16[]>(1 << 16)) {
    std::array<u16, 256> firsts{};
    for (u32 unit = 0; unit < 256; ++unit) firsts[unit] = coding.column_of()[unit] * stride;
    for (u32 second = 0; second < 256; ++second) {
      const u16 base = firsts[second] * (dfa.columns() + 1);
      u16* const row = &offsets_[second << 8];
      for (u32 first = 0; first < 256; ++first) row[first] = base + firsts[first];
    }
  }

  // By two units, loaded as one number.
  [[nodiscard]] const u16* data() const noexcept { return offsets_.get(); }

  // Calls `set(offset, state, target)` for each state in each column.
  template <class Set>
  static void for_each_move(const Dfa& dfa, u32 stride, Set set) {
    u32 offset = 0;
    for (u32 second = 0; second <= dfa.columns(); ++second) {
      for (u32 first = 0; first <= dfa.columns(); ++first, offset += stride) {
        for (u32 state = 0; state < dfa.states(); ++state) {
          set(offset, state, dfa.step(dfa.step(static_cast<State>(state), first), second));
        }
      }
    }
  }

 private:
  std::unique_ptr<u16[]> offsets_;
};

}  // namespace statelane::recognize
