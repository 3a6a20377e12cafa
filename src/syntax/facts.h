// What is true of every match of a tree.
#pragma once

#include "syntax/tree.h"

namespace statelane::syntax {

// Stands for "no limit" in counts. It is beyond any input, and a few of it add without overflow.
inline constexpr u64 kEndless = u64{1} << 60;

struct Facts {
  u64 min_width = 0;
  u64 max_width = 0;
  // The bytes that assertions may inspect: past the match's end, and after or before any one
  // offset.
  u64 overhang = 0;
  u64 reach_ahead = 0;
  u64 reach_behind = 0;
  // At least the states of its NFA.
  u64 states = 0;
  // The bytes that a match may consume.
  ByteSet alphabet;
  // It has a construct that only a backtracking matcher can decide.
  bool backtracks = false;

  // Makes it the facts of this followed by `next`.
  void append(const Facts& next);
};

[[nodiscard]] Facts facts_of(const Trees& trees, const Node& node);

// Adds the bytes that a match can begin with, or with `last` end with. Returns whether the match
// may be empty.
bool add_edge_bytes(const Trees& trees, const Node& node, bool last, ByteSet& bytes);

// The bytes that one byte of a text node matches.
[[nodiscard]] constexpr ByteSet spellings(const Node& text, u8 byte) noexcept {
  const bool both = text.mode == kCaseless && is_letter(byte);
  return ByteSet::of(byte).add(both ? byte ^ 0x20 : byte);
}

[[nodiscard]] ByteSet ascii_part(std::span<const CodeRange> ranges) noexcept;
[[nodiscard]] bool contains(std::span<const CodeRange> ranges, u32 code) noexcept;

}  // namespace statelane::syntax
