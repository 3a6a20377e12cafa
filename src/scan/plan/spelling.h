// Turns a key that begins with too few literal columns for a gram filter into several that have
// enough, one for each string that its first columns allow.
#pragma once

#include <vector>

#include "scan/filter/key.h"

namespace statelane::scan {

struct Spelled {
  std::vector<Key> keys;
  std::size_t replaced = 0;
};

// Gives the keys that are cheapest to spell out `wanted` literal columns, and moves those that they
// replace to the end of `keys`.
[[nodiscard]] Spelled spell_out(std::vector<Key>& keys, u32 wanted, const Columns& columns);

}  // namespace statelane::scan
