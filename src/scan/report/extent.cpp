#include "scan/report/extent.h"

#include <algorithm>

#include "support/utf8.h"

namespace statelane::scan {
namespace {

using syntax::Kind;
using syntax::kUnbounded;

// It takes two bytes to tell a newline from one that ends the input.
constexpr u32 kAssertionLookahead = 2;

u32 at_most_unbounded(u64 bytes) { return static_cast<u32>(std::min<u64>(bytes, kUnbounded)); }

Extent extent_of_sequence(const syntax::Trees& trees, const syntax::Node& node) {
  Extent whole;
  for (const syntax::Node& child : trees.children(node)) {
    const Extent part = extent_of(trees, child);
    whole.shortest = at_most_unbounded(u64{whole.shortest} + part.shortest);
    whole.longest = at_most_unbounded(u64{whole.longest} + part.longest);
    if (whole.lookahead != kUnbounded) whole.lookahead -= std::min(whole.lookahead, part.shortest);
    whole.lookahead = std::max(whole.lookahead, part.lookahead);
  }
  return whole;
}

Extent extent_of_choice(const syntax::Trees& trees, const syntax::Node& node) {
  Extent whole{.shortest = kUnbounded};
  for (const syntax::Node& child : trees.children(node)) {
    const Extent part = extent_of(trees, child);
    whole = {std::min(whole.shortest, part.shortest), std::max(whole.longest, part.longest),
             std::max(whole.lookahead, part.lookahead)};
  }
  return whole;
}

}  // namespace

Extent extent_of(const syntax::Trees& trees, const syntax::Node& node) {
  switch (node.kind) {
    case Kind::text:
      return {node.count, node.count};
    case Kind::byte_class:
      return {1, 1};
    case Kind::char_class: {
      const auto ranges = trees.ranges_of(node);
      return {utf8::size_of(ranges.front().first), utf8::size_of(ranges.back().last)};
    }
    case Kind::assertion:
      if (static_cast<syntax::Assertion>(node.mode) == syntax::Assertion::text_start) return {};
      return {.lookahead = kAssertionLookahead};
    case Kind::sequence:
      return extent_of_sequence(trees, node);
    case Kind::choice:
      return extent_of_choice(trees, node);
    case Kind::repeat: {
      const Extent once = extent_of(trees, trees.child(node));
      return {at_most_unbounded(u64{once.shortest} * node.count),
              at_most_unbounded(u64{once.longest} * node.max), once.lookahead};
    }
    case Kind::group:
    case Kind::atomic:
      return extent_of(trees, trees.child(node));
    case Kind::look: {
      const Extent inside = extent_of(trees, trees.child(node));
      const u32 ahead = (node.mode & syntax::kBehind) != 0 ? 0 : inside.longest;
      return {.lookahead = at_most_unbounded(u64{ahead} + inside.lookahead)};
    }
    case Kind::backreference:
      return {0, kUnbounded};
    case Kind::grapheme:
      return {1, kUnbounded};
    case Kind::keep:
      break;
  }
  return {};
}

}  // namespace statelane::scan
