// With one key or a few like ones, most short blocks lack a pair of bytes that all keys have. A
// search for it takes less time than starting the filters does.
#pragma once

#include <optional>

#include "scan/filter/key.h"
#include "scan/plan/sample.h"

namespace statelane::scan {

// Nothing if too many blocks would have even the rarest pair.
[[nodiscard]] std::optional<BytePair> choose_gate(std::span<const Key> keys, const Columns& columns,
                                                  const Sample& sample, float block_size);

}  // namespace statelane::scan
