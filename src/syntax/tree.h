// Parsed patterns. Many trees share one set of flat, pointer-free arrays, so that a database can
// hold them as they are.
//
// Invariant: a node's children are neighbours in `nodes`, and come before it.
#pragma once

#include <limits>
#include <span>

#include "support/byte_set.h"
#include "syntax/assertion.h"

namespace statelane::syntax {

enum class NodeId : u32 {};

inline constexpr u32 kUnbounded = std::numeric_limits<u32>::max();

// What `first`, `count`, `max` and `mode` mean for each kind. Unnamed ones are 0.
enum class Kind : u8 {
  text,           // `count` > 0 bytes at `first` in `text`; mode kCaseless (stored in lower case)
  byte_class,     // one byte of sets[first]; the set may be empty
  char_class,     // one UTF-8 character in the `count` ranges at `first`; some are not ASCII
  assertion,      // `mode` is an Assertion
  sequence,       // `count` children at `first`; none matches the empty string
  choice,         // `count` >= 2 children at `first`, the preferred one first
  repeat,         // the child at `first`, `count` to `max` times; mode kLazy
  group,          // the child at `first`, captured as number `count`
  look,           // the child at `first`; modes kBehind and kNegated
  atomic,         // the child at `first`; possessive repeats are atomic too
  backreference,  // to group `count`; if 0, to those named as Parsed::names[max]; mode kCaseless
  keep,           // \K
  grapheme,       // \X
};

inline constexpr u8 kCaseless = 1;
inline constexpr u8 kLazy = 1;
inline constexpr u8 kBehind = 1;
inline constexpr u8 kNegated = 2;

struct Node {
  Kind kind = Kind::sequence;
  u8 mode = 0;
  u16 unused = 0;
  u32 first = 0;
  u32 count = 0;
  u32 max = 0;
};

// Both ends belong to it. The ranges of a class ascend, do not touch, and hold no surrogate.
struct CodeRange {
  u32 first = 0;
  u32 last = 0;

  friend constexpr auto operator<=>(const CodeRange&, const CodeRange&) = default;
};

struct Trees {
  std::span<const Node> nodes;
  Bytes text;
  std::span<const ByteSet> sets;
  std::span<const CodeRange> ranges;

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes[static_cast<u32>(id)]; }
  [[nodiscard]] const Node& child(const Node& node) const { return nodes[node.first]; }
  [[nodiscard]] Bytes text_of(const Node& node) const {
    return text.subspan(node.first, node.count);
  }
  [[nodiscard]] std::span<const CodeRange> ranges_of(const Node& node) const {
    return ranges.subspan(node.first, node.count);
  }
  [[nodiscard]] std::span<const Node> children(const Node& node) const {
    switch (node.kind) {
      case Kind::sequence:
      case Kind::choice:
        return nodes.subspan(node.first, node.count);
      case Kind::repeat:
      case Kind::group:
      case Kind::look:
      case Kind::atomic:
        return nodes.subspan(node.first, 1);
      default:
        return {};
    }
  }
};

}  // namespace statelane::syntax
