// Takes a plan's sweeps through one window.
#pragma once

#include "scan/confirm/confirmer.h"
#include "scan/sweep/sweeper.h"

namespace statelane::scan {

class Sweeps {
 public:
  Sweeps(const Kernels& kernels, RuleStates& states, Reporter& reporter, Ends& ends,
         Fallback& fallback, Confirmer& confirmer, Costs& costs)
      : kernels_(kernels),
        sweeper_(kernels),
        states_(states),
        reporter_(reporter),
        ends_(ends),
        fallback_(fallback),
        confirmer_(confirmer),
        costs_(costs) {}

  // Finds the matches that end in [from, to).
  void run(const Pass& pass, const Filters& filters, std::size_t from, std::size_t to);

  [[nodiscard]] std::size_t memory() const noexcept {
    return sweeper_.memory() + memory_of(found_);
  }

 private:
  [[nodiscard]] bool is_wanted(const Pass& pass, u32 rule);
  [[nodiscard]] std::size_t bytes_before(const Pass& pass, const Filters& filters,
                                         std::size_t from);
  void run_one(const Pass& pass, const Sweep& sweep, std::size_t from);

  const Kernels& kernels_;
  Sweeper sweeper_;
  RuleStates& states_;
  Reporter& reporter_;
  Ends& ends_;
  Fallback& fallback_;
  Confirmer& confirmer_;
  Costs& costs_;
  std::vector<Interval> found_;
};

}  // namespace statelane::scan
