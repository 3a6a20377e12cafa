// What must hold at the end of a pattern's matches.
#pragma once

#include "syntax/tree.h"

namespace statelane::hs {

struct Endings {
  bool everywhere = false;   // the empty string matches with no condition
  bool unordered = false;    // a match may wait on the bytes after it
  bool at_end = false;       // a match may wait on the end of the input
  bool only_at_end = false;  // every match does
};

// It recurses, within the parser's limit on nesting. A prefilter may drop look-around.
[[nodiscard]] Endings endings_of(const syntax::Trees& trees, const syntax::Node& root,
                                 bool prefilter);

}  // namespace statelane::hs
