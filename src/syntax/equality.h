// Whether two rows of nodes are the same pattern, wherever they are stored.
#pragma once

#include "syntax/tree.h"

namespace statelane::syntax {

[[nodiscard]] bool are_equal(const Trees& trees, std::span<const Node> a, std::span<const Node> b);
// It is equal for equal rows.
[[nodiscard]] u64 hash_of(const Trees& trees, std::span<const Node> row);

}  // namespace statelane::syntax
