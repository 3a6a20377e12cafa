// The rules that are being walked byte by byte in this pass: those that confirming gave up on,
// those with nothing to filter for, and the partial matches that a stream carries.
#pragma once

#include <vector>

#include "scan/costs.h"
#include "scan/report/ends.h"
#include "scan/tuning.h"

namespace statelane::scan {

// A partial match at a pass's floor or anchor.
struct Carried {
  u32 rule;
  u32 state;
  u64 start;  // in the input; 0 unless the rule needs starts

  friend auto operator<=>(const Carried&, const Carried&) = default;
};

class Fallback {
 public:
  Fallback(const Kernels& kernels, const Tuning& tuning, RuleStates& states, Reporter& reporter,
           Ends& ends, Costs& costs)
      : kernels_(kernels),
        use_dfa_(tuning.confirm != Tuning::Confirm::nfa),
        states_(states),
        reporter_(reporter),
        ends_(ends),
        costs_(costs) {}

  void begin() noexcept {
    active_ = 0;
    carried_.clear();
  }

  // Goes on with the partial matches at the floor, which are sorted. Throws FormatError.
  void resume(const Pass& pass, std::span<const Carried> carried);
  // Finds all of the rule's matches from the current window on, until it is idle at the end of a
  // window past `until`.
  void take_over(const Pass& pass, u32 rule, std::size_t until);
  // Walks to the end of the current window.
  void advance(const Pass& pass) {
    if (active_ != 0) advance_all(pass);
  }
  [[nodiscard]] bool is_idle() const noexcept { return active_ == 0; }

  // For a caller that keeps its own walks: takes `threads` from `from` to `to`, which is within the
  // current window, and reports the matches on the way.
  void search(const Pass& pass, u32 rule, std::size_t from, std::size_t to, Threads& threads);

  // Adds to carried() the rule's partial matches that start from `from` on.
  void carry(const Pass& pass, u32 rule, std::size_t from);
  // The partial matches at the anchor, in no order and with repeats.
  [[nodiscard]] std::vector<Carried>& carried() noexcept { return carried_; }

  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  struct Walk {
    u32 rule = 0;
    bool searching = false;
    std::size_t at = 0;
    std::size_t until = 0;
    Threads threads;
  };

  Walk& spare_walk(u32 rule, bool searching, std::size_t at);
  template <class Use>
  auto with_walker(const Pass& pass, u32 rule, Use use);
  void cross(const Pass& pass, u32 rule, Walker::Stretch stretch, Threads& threads);
  void advance_all(const Pass& pass);
  void advance_to_window_end(const Pass& pass, Walk& walk);
  void move(const Pass& pass, Walk& walk, std::size_t to, std::size_t report_from);

  const Kernels& kernels_;
  bool use_dfa_;
  RuleStates& states_;
  Reporter& reporter_;
  Ends& ends_;
  Costs& costs_;
  std::vector<Walk> walks_;  // the first active_; the rest keep their memory
  std::size_t active_ = 0;
  std::vector<End> found_;
  std::vector<Carried> carried_;
};

}  // namespace statelane::scan
