// Turns a parsed tree into the plainest one with the same match ends.
//
// The result has no group, atomic, backreference, keep or grapheme node. Where one of those needs
// backtracking, the result matches more than the pattern does.
#pragma once

#include "syntax/forest.h"

namespace statelane::scan {

struct Freedom {
  bool start = false;           // nobody asks where matches start, so `a+b` may become `ab`
  bool end = false;             // only the first end counts, so `ab+` may become `ab`
  bool drop_far_looks = false;  // look-around that cannot stream may go
};

// Stores all of the result but its root in `to`.
[[nodiscard]] syntax::Node simplify(const syntax::Trees& from, const syntax::Node& root,
                                    Freedom freedom, syntax::Forest& to);

}  // namespace statelane::scan
