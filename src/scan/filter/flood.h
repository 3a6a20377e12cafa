// Long runs of one byte, such as zero padding. A key that occurs in one occurs at every offset of
// it, so one offset is filtered and its hits stand for all.
#pragma once

#include "scan/filter/key.h"
#include "scan/kernels/kernels.h"

namespace statelane::scan {

// The offsets of a window at which a key sees only one byte value.
struct Flood {
  std::size_t from = 0;
  std::size_t to = 0;
};

// Looks closely for floods while the filters are busy, and only now and then otherwise.
class FloodFinder {
 public:
  // The first from `from` on that is worth the trouble, else an empty one at the window's end.
  [[nodiscard]] Flood next(const Kernels& kernels, Bytes window, std::size_t from) noexcept;

  void note(std::size_t bytes, u64 wasted_cycles) noexcept {
    alert_ = std::min(kMostAlert, less_or_zero(alert_ + wasted_cycles, bytes));
  }

 private:
  static constexpr u64 kMostAlert = 65536;

  u64 alert_ = 0;  // the bytes for which to look closely
};

}  // namespace statelane::scan
