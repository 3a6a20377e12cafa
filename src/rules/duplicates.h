// Finds equal items of a long list, without allocating for each.
#pragma once

#include <bit>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules {

// For each index below `count`, the first index whose item is the same.
template <class Hash, class Same>
[[nodiscard]] std::vector<u32> first_equals(std::size_t count, Hash hash, Same same) {
  struct Slot {
    u32 index = ~u32{0};
    u32 tag = 0;  // spares most comparisons
  };
  std::vector<Slot> table(std::bit_ceil(count + count / 4 + 1));
  std::vector<u32> firsts(count);
  for (u32 i = 0; i < count; ++i) {
    const u64 code = hash(i);
    const auto tag = static_cast<u32>(code >> 32);
    for (u64 at = code;; ++at) {
      Slot& slot = table[at & (table.size() - 1)];
      if (slot.index > i) slot = {i, tag};
      if (slot.index != i && (slot.tag != tag || !same(slot.index, i))) continue;
      firsts[i] = slot.index;
      break;
    }
  }
  return firsts;
}

}  // namespace statelane::rules
