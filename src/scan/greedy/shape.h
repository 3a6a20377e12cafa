// The facts about a tree that greedy matching goes by.
#pragma once

#include "syntax/tree.h"

namespace statelane::scan::greedy {

struct Shape {
  u64 shortest = 0;  // in bytes
  u64 longest = 0;
  u64 behind = 0;            // at least how far it looks before the start
  u64 unrolled = 1;          // its nodes, with every repeat written out
  ByteSet first;             // what a match that is not empty starts with
  bool plain = true;         // no look-around, \K, or anything that a scan leaves to PCRE2
  bool moves_start = false;  // with \K
  bool foreign = false;      // it has a back-reference or \X, which the backtracker lacks
};

[[nodiscard]] Shape shape_of(const syntax::Trees& trees, const syntax::Node& node);

// Whether a counted repeat of this node is a run over one class.
[[nodiscard]] inline bool is_one_character(const syntax::Node& node) noexcept {
  return node.kind == syntax::Kind::byte_class || node.kind == syntax::Kind::char_class ||
         (node.kind == syntax::Kind::text && node.count == 1);
}

}  // namespace statelane::scan::greedy
