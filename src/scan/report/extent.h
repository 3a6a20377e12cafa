// How long a pattern's matches are, and how far past their end it looks.
#pragma once

#include "syntax/tree.h"

namespace statelane::scan {

// In bytes. Each stops at syntax::kUnbounded.
struct Extent {
  u32 shortest = 0;
  u32 longest = 0;
  u32 lookahead = 0;  // with this many bytes after its end, a match is certain
};

// It recurses, within the parser's limit on nesting.
[[nodiscard]] Extent extent_of(const syntax::Trees& trees, const syntax::Node& node);

}  // namespace statelane::scan
