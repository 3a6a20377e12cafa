// Scans ahead for one pattern with a Scanner, to tell a forward search which starts it can skip.
//
// For \w+@\w+ the start of every word is worth an attempt, but a Scanner looks only for the @. It
// reports each end of a match with its leftmost start, and no match starts outside these regions.
#pragma once

#include <chrono>
#include <vector>

#include "scan/decide/excerpt.h"
#include "statelane/scanner.h"

namespace statelane::scan::greedy {

class RegionScan {
 public:
  using Clock = std::chrono::steady_clock;

  // Throws PatternError.
  explicit RegionScan(const Pattern& pattern);

  // Needed whenever the excerpt changes.
  void forget() noexcept { known_ = {}; }
  [[nodiscard]] bool knows(u64 start) const noexcept {
    return start >= known_.start && start < known_.end;
  }
  // Learns about the starts from `from` on, and returns how many. If the deadline passes first, it
  // learns nothing and returns 0.
  u64 scan(const Excerpt& excerpt, u64 from, Clock::time_point deadline);
  // The next starts from `start` on, which it knows, that need an attempt. There may be none, and
  // then both ends are the first start that it does not know.
  [[nodiscard]] Span next(u64 start) noexcept;

 private:
  u64 scan_as_stream(const Excerpt& excerpt, u64 from);
  Next add(const Match& match);

  Scanner scanner_;
  Stream stream_;
  // It starts small, since a Scanner can be slow and sees the deadline only between matches.
  std::size_t piece_size_ = 0;
  Clock::time_point deadline_;
  u32 matches_ = 0;
  Span known_;
  std::vector<Span> regions_;  // they ascend, and do not touch
  std::size_t current_ = 0;
};

}  // namespace statelane::scan::greedy
