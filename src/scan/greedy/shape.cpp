#include "scan/greedy/shape.h"

#include <algorithm>

#include "syntax/parser.h"

namespace statelane::scan::greedy {
namespace {

using syntax::Kind;
using syntax::Node;
using syntax::Trees;

u64 sum(u64 a, u64 b) { return std::min(a + b, Shape::kEndless); }

u64 product(u64 a, u64 b) { return b != 0 && a > Shape::kEndless / b ? Shape::kEndless : a * b; }

Shape text_shape(const Trees& trees, const Node& node) {
  const u8 byte = trees.text_of(node).front();
  Shape shape{.shortest = node.count, .longest = node.count, .first = ByteSet::of(byte)};
  if (node.mode == syntax::kCaseless && is_letter(byte)) shape.first.add(byte ^ 0x20);
  return shape;
}

Shape character_shape(std::span<const syntax::CodeRange> ranges) {
  Shape shape{.shortest = utf8::size_of(ranges.front().first),
              .longest = utf8::size_of(ranges.back().last)};
  for (const syntax::CodeRange range : ranges) {
    shape.first.add(utf8::encode(range.first)[0], utf8::encode(range.last)[0]);
  }
  return shape;
}

Shape list_shape(const Trees& trees, const Node& node) {
  const bool choice = node.kind == Kind::choice;
  Shape all{.shortest = choice ? Shape::kEndless : 0};
  for (const Node& child : trees.children(node)) {
    const Shape part = shape_of(trees, child);
    if (choice || all.shortest == 0) all.first |= part.first;
    all.shortest =
        choice ? std::min(all.shortest, part.shortest) : sum(all.shortest, part.shortest);
    all.longest = choice ? std::max(all.longest, part.longest) : sum(all.longest, part.longest);
    all.behind = std::max(all.behind, part.behind);
    all.unrolled = sum(all.unrolled, part.unrolled);
    all.plain &= part.plain;
    all.irregular |= part.irregular;
    all.foreign |= part.foreign;
  }
  return all;
}

Shape wrapper_shape(const Trees& trees, const Node& node) {
  Shape shape = shape_of(trees, trees.child(node));
  if (node.kind == Kind::repeat) {
    const bool endless = node.max == syntax::kUnbounded;
    shape.shortest = product(shape.shortest, node.count);
    shape.longest = product(shape.longest, endless ? Shape::kEndless : node.max);
    if (!is_one_character(trees.child(node))) {
      shape.unrolled = product(shape.unrolled, std::max(endless ? node.count : node.max, 1U));
    }
  } else if (node.kind == Kind::look) {
    // PCRE2 looks no further behind than this, even through a back-reference.
    constexpr u64 kFurthest = u64{4} * syntax::kMaxRepeat;
    if ((node.mode & syntax::kBehind) != 0) {
      shape.behind = sum(shape.behind, shape.foreign ? kFurthest : shape.longest);
    }
    shape.shortest = shape.longest = 0;
    shape.first = {};
    shape.plain = false;
  } else if (node.kind == Kind::atomic) {
    shape.plain = false;
    shape.irregular = true;
  }
  shape.unrolled = sum(shape.unrolled, 1);
  return shape;
}

Shape foreign_shape(u64 shortest, u64 behind) {
  return {.shortest = shortest,
          .longest = Shape::kEndless,
          .behind = behind,
          .first = ByteSet::all(),
          .plain = false,
          .irregular = true,
          .foreign = true};
}

}  // namespace

// The parser bounds the depth of this recursion.
Shape shape_of(const Trees& trees, const Node& node) {
  // \X looks back over emoji, to see how they pair up.
  constexpr u64 kGraphemeContext = 1024;
  switch (node.kind) {
    case Kind::text:
      return text_shape(trees, node);
    case Kind::byte_class:
      return {.shortest = 1, .longest = 1, .first = trees.sets[node.first]};
    case Kind::char_class:
      return character_shape(trees.ranges_of(node));
    case Kind::assertion:
      return {};
    case Kind::keep:
      return {.plain = false};
    case Kind::backreference:
      return foreign_shape(0, 0);
    case Kind::grapheme:
      return foreign_shape(1, kGraphemeContext);
    case Kind::sequence:
    case Kind::choice:
      return list_shape(trees, node);
    default:
      return wrapper_shape(trees, node);
  }
}

}  // namespace statelane::scan::greedy
