// A tree as steps for the backtracker. Each step names the one after it, so there are no jumps.
#pragma once

#include <vector>

#include "scan/greedy/char_class.h"
#include "syntax/parser.h"

namespace statelane::scan::greedy {

// A step goes on to `next` unless it fails or says otherwise.
enum class Op : u8 {
  text,           // the `min` bytes at `item` in `text`
  caseless_text,  // likewise; they are in lower case
  character,      // one member of class `item`
  // `min` to `max` members of class `item`; `other` numbers the run. A run is possessive only
  // where it would match the same if it were greedy.
  possessive_run,
  greedy_run,
  lazy_run,
  assertion,      // `item` is an Assertion
  split,          // `next`, and `other` if that fails
  save,           // the position, into register `item`
  clear,          // register `item`
  increment,      // register `item`
  if_below,       // `next` if register `item` is below `max`, else `other`
  if_moved,       // `next` if register `item` is not the position, else `other`
  enter_atomic,   // the body is at `next`, and ends in a `leave`; then comes `other`
  enter_look,     // likewise, but the position is restored
  enter_negated,  // `other` only if the body fails
  leave,
  step_back,  // `max` bytes, or failing that fewer, down to `min`
  arrive,     // fails unless register `item` is the position
  accept,
};

[[nodiscard]] constexpr bool is_run(Op op) noexcept {
  return op == Op::possessive_run || op == Op::greedy_run || op == Op::lazy_run;
}

inline constexpr u32 kNoRegister = ~u32{0};

struct Step {
  Op op = Op::accept;
  // Whether a failure here depends on the position alone, and not on a counter or on where a
  // look-behind must end.
  bool memorable = false;
  u32 next = 0;
  u32 other = 0;
  u32 item = 0;
  u32 min = 0;
  u32 max = 0;
  // The register with the start of the turn of the innermost loop whose turns can be empty. An
  // empty turn ends its loop, so a failure at that position may not hold on another visit.
  u32 turn = kNoRegister;
  u32 opening = 0;  // in `openings`: the step fails before any other byte
};

// Registers 2n and 2n + 1 are the ends of group n, and group 0 is the match.
struct Program {
  std::vector<Step> steps;
  u32 entry = 0;
  u32 registers = 0;
  u32 runs = 0;
  std::vector<u8> text;
  std::vector<CharClass> classes;
  std::vector<ByteSet> openings;

  [[nodiscard]] const ByteSet& opening_of(u32 step) const { return openings[steps[step].opening]; }
};

// The tree has no back-reference and no \X. Groups above the number `groups` are not saved.
[[nodiscard]] Program compile_program(const syntax::Trees& trees, const syntax::Node& root,
                                      u32 groups);

}  // namespace statelane::scan::greedy
