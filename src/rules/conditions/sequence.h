// Relative matches: steps that each look at an offset which an earlier step has found.
//
// "GET, and then .php within 20 bytes" is two steps. The second has `after = 0`, so its offsets
// count from the end of the first one's match. Each step takes the first place where it holds.
// When a later step fails, the evaluator goes back to the step that it depends on, and takes that
// one's next place. In "GET /a GET /b.php" the first GET may fail, and the second then holds.
//
// Done plainly, that takes time exponential in the number of steps. So a step remembers the range
// of places where it has already failed, which makes a chain of literals linear. A work limit stops
// the other cases.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "rules/conditions/expression.h"

namespace statelane::rules {

// A format's own number for a buffer. The first is the input's own bytes.
using BufferId = u16;
// The result of a Base64 step.
inline constexpr BufferId kDecoded = 1;

inline constexpr int kNoStep = -1;
// No buffer is so large, and the sum of a few such distances cannot overflow.
inline constexpr i64 kFar = i64{1} << 48;

// A number of bytes, plus the value of an earlier step if there is one.
struct Distance {
  i64 number = 0;
  int step = kNoStep;
};

struct Literal {
  std::string bytes;  // in lower case if `caseless`
  bool caseless = false;
  bool at_end = false;
  bool needs_data = false;  // if it is negated, it fails where the buffer has ended
  // The rule's author says that it is rare, or that this part of it is.
  bool hinted = false;
  u32 hint_offset = 0, hint_size = 0;
  std::optional<Distance> depth;  // it must end within so many bytes
};

// It sees no byte before the step's offset.
struct RegexMatch {
  u32 regex = 0;  // among those that the evaluator was given
};

// A step that computes. Any of these may be empty. They are evaluated in this order, and each may
// use those before it. The step fails if one of the first two is undefined, or the test is false.
struct Formula {
  Expression value;  // what Op::value_of gives
  Expression end;    // what Op::end_of gives, and where relative steps count from
  Expression test;
  Expression reach;  // the offset just past the last byte that it needed
};

// Decodes the bytes at its offset into the buffer kDecoded.
struct Base64 {
  u32 size = 0;  // 0 for all
};

struct Step {
  std::variant<Literal, RegexMatch, Formula, Base64> what;
  BufferId buffer = 0;
  bool negated = false;   // of a literal or a regular expression
  bool relative = false;  // its offset counts from the end of `after`
  Distance offset;
  int after = kNoStep;  // with none, the offset counts from the buffer's start

  // These two are set by link_steps().
  int back = kNoStep;     // the step that looks further when this one fails
  bool remembers = true;  // a place where the later steps have failed need not be tried again
};

struct Sequence {
  std::vector<Step> steps;
  bool anchored = false;  // it matters where the first buffer begins
};

// A step that fails sends the search back to the latest step that it depends on, since trying other
// places for those in between would change nothing. That step inherits its other dependencies.
void link_steps(std::vector<Step>& steps);

// The first start from `first` to `last` where the literal stands, or -1. The literal fits into the
// text at `last`. Adds to `work` about the number of bytes that it has looked at.
[[nodiscard]] i64 find_literal(const Literal& literal, std::string_view text, i64 first, i64 last,
                               i64& work) noexcept;

}  // namespace statelane::rules
