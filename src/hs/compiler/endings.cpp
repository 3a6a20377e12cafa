// Assertions depend only on the kinds of byte on the two sides of an offset, so a condition is a
// set of such pairs. Each node gets the conditions at the end of its empty matches and of its other
// ones, kept apart by what they wait on.
#include "hs/compiler/endings.h"

#include <algorithm>
#include <array>

#include "syntax/facts.h"

namespace statelane::hs {
namespace {

using syntax::Assertion;
using syntax::Kind;
using syntax::kSides;
using syntax::Side;

// Two assertions at one offset wait on the later of these.
enum Wait : u8 { on_nothing, on_next_bytes, on_last_line, on_end };
using Conditions = std::array<u64, 4>;  // by Wait

template <class Holds>
constexpr u64 pairs_where(Holds holds) {
  u64 pairs = 0;
  for (unsigned pair = 0; pair < kSides * kSides; ++pair) {
    if (holds(static_cast<Side>(pair / kSides), static_cast<Side>(pair % kSides))) {
      pairs |= u64{1} << pair;
    }
  }
  return pairs;
}

constexpr u64 kAllPairs = pairs_where([](Side, Side) { return true; });
constexpr u64 kPairsAtStart = pairs_where([](Side before, Side) { return before == Side::edge; });
constexpr u64 kPairsAtEnd = pairs_where([](Side, Side after) { return after == Side::edge; });
constexpr Conditions kAlways{kAllPairs};

Conditions operator|(Conditions a, const Conditions& b) {
  for (std::size_t wait = 0; wait < a.size(); ++wait) a[wait] |= b[wait];
  return a;
}

Conditions operator&(const Conditions& a, const Conditions& b) {
  Conditions both{};
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) both[std::max(i, j)] |= a[i] & b[j];
  }
  return both;
}

Conditions after_byte_in(const ByteSet& set) {
  unsigned sides = 0;
  set.for_each([&](u8 byte) { sides |= 1U << static_cast<unsigned>(syntax::kSideOf[byte]); });
  return {pairs_where(
      [sides](Side before, Side) { return (sides >> static_cast<unsigned>(before) & 1) != 0; })};
}

Conditions conditions_of(Assertion assertion) {
  if (assertion == Assertion::character_start) return kAlways;  // the parser's, not the user's
  Wait wait = on_next_bytes;
  if (assertion == Assertion::last_line_end) wait = on_last_line;
  if (assertion == Assertion::text_end) wait = on_end;
  Conditions conditions{};
  conditions[wait] = pairs_where(
      [assertion](Side before, Side after) { return syntax::holds(assertion, before, after); });
  if (assertion == Assertion::text_start || assertion == Assertion::line_start) {
    // At offset 0 these hold whatever follows.
    conditions[on_nothing] = kPairsAtStart;
    conditions[wait] &= ~kPairsAtStart;
  }
  return conditions;
}

struct Tails {
  Conditions empty{};
  Conditions other{};
};

class TailFinder {
 public:
  TailFinder(const syntax::Trees& trees, bool prefilter) : trees_(trees), prefilter_(prefilter) {}

  [[nodiscard]] Tails of(const syntax::Node& node) {
    switch (node.kind) {
      case Kind::text:
        return {.other = after_byte_in(ByteSet::of(trees_.text_of(node).back()))};
      case Kind::byte_class:
        return {.other = after_byte_in(trees_.sets[node.first])};
      case Kind::char_class:
        return {.other = after_byte_in(syntax::ascii_part(trees_.ranges_of(node)).add(0x80))};
      case Kind::assertion:
        return {.empty = conditions_of(static_cast<Assertion>(node.mode))};
      case Kind::sequence:
        return of_sequence(node);
      case Kind::choice:
        return of_choice(node);
      case Kind::repeat:
        return of_repeat(node);
      case Kind::group:
      case Kind::atomic:
        return of(trees_.child(node));
      case Kind::look:
        return {.empty = prefilter_ ? kAlways : of_look(node)};
      case Kind::backreference:
        return {kAlways, kAlways};
      case Kind::grapheme:
        return {.other = kAlways};
      case Kind::keep:
        break;
    }
    return {.empty = kAlways};
  }

  [[nodiscard]] bool met_lookahead() const { return met_lookahead_; }

 private:
  [[nodiscard]] Tails of_sequence(const syntax::Node& node) {
    Tails whole{.empty = kAlways};
    for (const syntax::Node& child : trees_.children(node)) {
      const Tails part = of(child);
      whole = {whole.empty & part.empty, (whole.other & part.empty) | part.other};
    }
    return whole;
  }

  [[nodiscard]] Tails of_choice(const syntax::Node& node) {
    Tails whole;
    for (const syntax::Node& child : trees_.children(node)) {
      const Tails part = of(child);
      whole = {whole.empty | part.empty, whole.other | part.other};
    }
    return whole;
  }

  [[nodiscard]] Tails of_repeat(const syntax::Node& node) {
    Tails tails = node.max == 0 ? Tails{} : of(trees_.child(node));
    if (node.max > 1) tails.other = tails.other | (tails.other & tails.empty);
    if (node.count == 0) tails.empty = tails.empty | kAlways;
    return tails;
  }

  // Pairs cannot tell what look-around wants. A look-behind is marked as a condition by leaving
  // out a pair that cannot occur.
  [[nodiscard]] Conditions of_look(const syntax::Node& node) {
    if ((node.mode & syntax::kBehind) != 0) {
      return {pairs_where([](Side before, Side) { return before != Side::last_newline; })};
    }
    met_lookahead_ = true;
    return {0, kAllPairs};
  }

  syntax::Trees trees_;
  bool prefilter_;
  bool met_lookahead_ = false;
};

}  // namespace

Endings endings_of(const syntax::Trees& trees, const syntax::Node& root, bool prefilter) {
  TailFinder finder(trees, prefilter);
  const Tails tails = finder.of(root);
  Conditions all = tails.empty | tails.other;
  // As in `(?=abc)a`, a look-ahead may reach past the end from before it.
  if (finder.met_lookahead() && syntax::facts_of(trees, root).overhang != 0) {
    all[on_next_bytes] |= all[on_nothing];
  }
  const bool needs_end = (all[on_last_line] | all[on_end]) != 0;
  return {.everywhere = tails.empty[on_nothing] == kAllPairs,
          .unordered = (all[on_next_bytes] | all[on_last_line]) != 0,
          .at_end = needs_end || (all[on_next_bytes] & kPairsAtEnd) != 0,
          .only_at_end = needs_end && (all[on_nothing] | all[on_next_bytes]) == 0};
}

}  // namespace statelane::hs
