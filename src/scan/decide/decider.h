// Hands PCRE2 the patterns that no finite automaton matches. The engine scans for a wider pattern,
// and asks here about the starts that its matches cover.
#pragma once

#include <memory>
#include <vector>

#include "scan/decide/excerpt.h"
#include "statelane/pattern.h"
#include "support/bytes.h"

namespace statelane::scan {

class Decider {
 public:
  // Throws PatternError if PCRE2 refuses the pattern.
  explicit Decider(const Pattern& pattern);
  ~Decider();

  // Starts on a new block, with a new work allowance.
  void begin(Bytes block);
  // Appends the matches, by every way of matching, that start from `first` to `last` inclusive,
  // less the starts already tried in this block. A match may be left out if its end has been
  // given with an earlier start. \K moves no start. Returns false if the work limit was reached.
  [[nodiscard]] bool decide(u64 first, u64 last, std::vector<Span>& found);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace statelane::scan
