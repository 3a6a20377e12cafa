// The stage for the rules that have no rare key. Each is run over the whole window, in one of two
// ways. A searching program goes from one place where the rule can begin to the next, and stops at
// the first match if only that counts. Where such places are too many, the sweeper runs the rule on
// bitmaps, which costs the same whatever the text is. Which is faster depends on the text, so from
// time to time a trial runs both and times them.
#pragma once

#include <chrono>

#include "scan/pass/outputs.h"
#include "scan/pass/tuning.h"
#include "scan/program/programs.h"
#include "scan/sweep/sweeper.h"

namespace statelane::scan {

class Sweeps {
 public:
  // Ends that the set verifier must find the starts of, or check.
  struct Unverified {
    Offsets ends;
    bool certain = false;
  };

  Sweeps(const Kernels& kernels, const Tuning& tuning, Programs& programs, Outputs& out)
      : kernels_(kernels),
        method_(tuning.verify),
        sweeper_(kernels),
        programs_(programs),
        out_(out) {}

  // It comes after each change of the plan, and after the programs were cleared.
  void fit(std::span<const Sweep> sweeps, std::span<const ClassTest> classes);

  // The window is the outputs' current one.
  void begin_window(const Pass& pass);
  // Finds the matches of one sweep that end in the window. The result lasts until the next call.
  [[nodiscard]] Unverified run(const Pass& pass, std::size_t number);

  [[nodiscard]] std::size_t memory() const noexcept {
    return sweeper_.memory() + memory_of(states_, found_);
  }

 private:
  struct State {
    u32 program = kNone;
    u32 before = 0;  // the bytes before the window in which a match that ends in it can start
    u32 passes = 0;  // that the sweeper last took
    bool is_compiled = false;
    bool prefers_search = false;
    // These count bytes, and a fixed share for each window.
    std::int64_t until_trial = 0;  // it is negative during a trial
    std::int64_t between_trials = 0;
    std::chrono::nanoseconds lead_of_search{};  // in the current trial
  };

  [[nodiscard]] bool is_wanted(const Pass& pass, u32 rule) const noexcept {
    return pass.can_complete(rule) && !out_.ends.has(rule, Ends::Progress::walked) &&
           !out_.ends.is_finished(rule);
  }
  [[nodiscard]] bool search(const Pass& pass, const Sweep& sweep, State& state);
  [[nodiscard]] Unverified sweep_bitmaps(const Pass& pass, const Sweep& sweep, State& state);
  [[nodiscard]] Unverified run_trial(const Pass& pass, const Sweep& sweep, State& state);

  const Kernels& kernels_;
  Tuning::Verify method_;
  Sweeper sweeper_;
  Programs& programs_;
  Outputs& out_;
  std::span<const Sweep> sweeps_;
  std::span<const ClassTest> classes_;
  std::vector<State> states_;
  std::size_t most_before_ = 0;
  bool sweeper_has_begun_ = false;
  std::vector<Interval> found_;
};

}  // namespace statelane::scan
