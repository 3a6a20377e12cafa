// The last stage. It gives the sink each (id, end) of a window once, in order, and applies all that
// decides whether a match counts: PCRE2's verdict, bounds, first-only rules, shared ids, and what a
// stream has reported already or must keep back.
#pragma once

#include <vector>

#include "scan/report/decisions.h"
#include "scan/report/sorter.h"
#include "statelane/match.h"

namespace statelane::scan {

// A match that a stream has reported, and that its next pass may find again.
struct Recent {
  u64 end;  // in the input
  u32 rule;

  friend auto operator<=>(const Recent&, const Recent&) = default;
};

class Reporter {
 public:
  Reporter(const Kernels& kernels, Ends& ends) : ends_(ends), sorter_(kernels) {}

  void begin(const Pass& pass, detail::Sink sink) noexcept {
    pass_ = &pass;
    sink_ = sink;
    later_.clear();
    withheld_.clear();
    decisions_.begin();
  }

  // Reports the ends of the current window, and keeps those of later ones.
  [[nodiscard]] Next report() {
    sorted_ = 0;
    return ends_.empty() && later_.empty() ? Next::proceed : report_some();
  }
  // Throws LimitError if PCRE2 gave up on a rule in this pass.
  void finish() const { decisions_.finish(); }

  [[nodiscard]] bool has_later_ends() const noexcept { return !later_.empty(); }
  // How many ends the last window had, with repeats.
  [[nodiscard]] std::size_t sorted() const noexcept { return sorted_; }
  // The rules with a match that this pass keeps back.
  [[nodiscard]] std::span<const u32> withheld() const noexcept { return withheld_; }
  // It is sorted when a pass begins, and the pass adds to it.
  [[nodiscard]] std::vector<Recent>& recent() noexcept { return recent_; }

  // Frees the lists that a rare input made long.
  void trim() noexcept {
    sorter_.trim();
    release_if_large(later_);
  }
  [[nodiscard]] std::size_t memory() const noexcept {
    return sorter_.memory() + memory_of(later_, withheld_, recent_);
  }

 private:
  using Range = Ends::Range;

  [[nodiscard]] Next report_some();
  void check_ranges();
  void check(Range range);
  [[nodiscard]] bool clip_to_stream(u32 rule, Interval& ends);
  void place(Range range);
  [[nodiscard]] bool is_first(u32 rule) noexcept;
  [[nodiscard]] bool is_new_in_stream(u32 rule, u64 end);

  Ends& ends_;
  Decisions decisions_;
  Sorter sorter_;
  const Pass* pass_ = nullptr;
  detail::Sink sink_;
  std::size_t sorted_ = 0;
  std::vector<Range> later_;  // a heap of the checked ends past the window
  std::vector<u32> withheld_;
  std::vector<Recent> recent_;
};

}  // namespace statelane::scan
