// One pattern as PCRE2 runs it, from one start at a time.
//
// PCRE2's own match limit starts afresh with each call, and does not count the bytes that a repeat
// runs over. So it calls back before each item of the pattern, and the work is counted there. The
// same callback keeps anchors true when PCRE2 is shown only a piece of the input: an excerpt, or
// the valid UTF-8 between two faults.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "scan/decide/excerpt.h"
#include "statelane/pattern.h"

namespace statelane::scan {

// The work limit: the steps that all attempts on one excerpt may take together.
inline constexpr u64 kPcre2Steps = 10'000'000;
inline constexpr u64 kPcre2StepsPerByte = 100;

class Pcre2Pattern {
 public:
  // Is told of each way of matching, in PCRE2's order, until it returns true. \K moves the start.
  using Judge = std::function<bool(Span)>;

  // Throws PatternError if PCRE2 refuses the pattern.
  explicit Pcre2Pattern(const Pattern& pattern);
  ~Pcre2Pattern();

  // Renews the work allowance. Until the next call, the excerpt may change only at its end.
  void begin() noexcept;
  // Where \G holds from now on. At first, that is offset 0.
  void set_previous_end(u64 offset) noexcept;
  // `start` lies in the excerpt, with enough before it for any look-behind. A match and its groups
  // go to as many of `spans` as there are.
  [[nodiscard]] Outcome attempt(const Excerpt& excerpt, u64 start, const Judge& judge,
                                std::span<Span> spans);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace statelane::scan
