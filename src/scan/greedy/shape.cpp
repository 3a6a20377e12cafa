#include "scan/greedy/shape.h"

#include <algorithm>

#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::scan::greedy {
namespace {

using syntax::Kind;
using syntax::Node;
using syntax::Trees;

// The parser bounds the depth of these recursions.
bool has_kind(const Trees& trees, const Node& node, Kind kind) {
  const auto children = trees.children(node);
  return node.kind == kind || std::any_of(children.begin(), children.end(), [&](const Node& child) {
           return has_kind(trees, child, kind);
         });
}

u64 unrolled_size(const Trees& trees, const Node& node) {
  u64 size = 0;
  for (const Node& child : trees.children(node)) size += unrolled_size(trees, child);
  if (node.kind == Kind::repeat && !is_one_character(trees.child(node))) {
    size *= std::max(node.max == syntax::kUnbounded ? node.count : node.max, 1U);
  }
  return std::min<u64>(size + 1, syntax::kUnbounded);
}

}  // namespace

Shape shape_of(const Trees& trees, const Node& node) {
  // PCRE2 looks no further behind than this, even through a back-reference.
  constexpr u64 kFurthestBehind = u64{4} * (syntax::kMaxRepeat + 1);
  // \X looks back over emoji, to see how they pair up.
  constexpr u64 kGraphemeContext = 1024;
  const syntax::Facts facts = syntax::facts_of(trees, node);
  const bool graphemes = facts.backtracks && has_kind(trees, node, Kind::grapheme);
  const bool moves_start = has_kind(trees, node, Kind::keep);
  Shape shape{
      .shortest = facts.min_width,
      .longest = facts.max_width,
      .behind = (facts.reach_behind < syntax::kEndless ? facts.reach_behind : kFurthestBehind) +
                (graphemes ? kGraphemeContext : 0),
      .unrolled = unrolled_size(trees, node),
      .plain = !facts.backtracks && !moves_start && !has_kind(trees, node, Kind::look),
      .moves_start = moves_start,
      .foreign = graphemes || (facts.backtracks && has_kind(trees, node, Kind::backreference))};
  syntax::add_edge_bytes(trees, node, false, shape.first);
  return shape;
}

}  // namespace statelane::scan::greedy
