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

// Whether a run could get the key past the first stage of a filter.
[[nodiscard]] bool may_flood(const Key& key, const Columns& columns) noexcept;

// The first from `from` on that is worth the trouble, else an empty one at the window's end.
[[nodiscard]] Flood next_flood(const Kernels& kernels, Bytes window, std::size_t from) noexcept;

}  // namespace statelane::scan
