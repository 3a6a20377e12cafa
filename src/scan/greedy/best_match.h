// Finds the matches of a pattern with a distance: of those that overlap, the best.
//
// Each end has one candidate: of the texts that end there and start at or after the cursor, the
// one with the fewest errors, and of those the longest. The first candidate is the match, until one
// that overlaps it has fewer errors, or as many and covers it.
#pragma once

#include <memory>
#include <vector>

#include "scan/greedy/matcher.h"
#include "simulate/simulation.h"

namespace statelane::scan::greedy {

class BestMatch {
 public:
  BestMatch(const Pattern& pattern, const syntax::Trees& trees, const syntax::Parsed& parsed);

  // As Matcher::next(). `input` tells one input from the next.
  [[nodiscard]] Outcome next(u64 input, const Excerpt& excerpt, Cursor& cursor, u64 last_start);

  // Of the last match.
  [[nodiscard]] const Span& span() const noexcept { return span_; }
  [[nodiscard]] u32 distance() const noexcept { return distance_.value_or(0); }
  [[nodiscard]] u64 history() const noexcept { return history_; }

 private:
  void prepare(u64 input, const Excerpt& excerpt) noexcept;
  [[nodiscard]] Outcome search(const Excerpt& excerpt, u64 from, u64 last_start);
  [[nodiscard]] bool is_better(u64 start, u32 errors) const noexcept;
  [[nodiscard]] bool is_settled(u64 offset, u64 last_start);

  Pattern pattern_;
  simulate::Tolerance tolerance_;
  simulate::SymbolNfa nfa_;
  std::unique_ptr<simulate::Simulation> column_;
  u64 history_ = 0;

  Span span_;
  std::optional<u32> distance_;
  std::vector<simulate::Partial> partials_;

  // Of the last call.
  u64 input_ = 0;
  u64 offset_ = kNowhere;
  simulate::Subject subject_;
  u64 steps_ = 0;
};

}  // namespace statelane::scan::greedy
