// How many characters a tree matches. These recurse, to a depth that kMaxNesting bounds.
#pragma once

#include <vector>

#include "syntax/parser.h"

namespace statelane::syntax {

// Whether some match may be empty, taking every assertion to hold.
[[nodiscard]] bool may_be_empty(const Trees& trees, const Node& node);

// One top-level branch of a look-behind.
struct BehindBranch {
  Node node;
  std::size_t position = 0;  // of the look-behind
};

// Throws PatternError unless each branch has one length, within kMaxLookBehind.
void check_look_behinds(const Trees& trees, const Parsed& parsed,
                        std::span<const BehindBranch> branches);

}  // namespace statelane::syntax
