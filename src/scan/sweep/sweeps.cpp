#include "scan/sweep/sweeps.h"

namespace statelane::scan {

bool Sweeps::is_wanted(const Pass& pass, u32 rule) {
  return !reporter_.is_finished(rule) &&
         (fallback_.is_idle() || !states_.of(pass, rule).now.walking);
}

// A sweep keeps nothing from one window to the next, so it starts where a match that is under way
// can have begun. A rule for which that is too far back is walked until it is idle again.
std::size_t Sweeps::bytes_before(const Pass& pass, const Filters& filters, std::size_t from) {
  std::size_t most = 0;
  for (const Sweep& sweep : filters.sweeps) {
    if (!is_wanted(pass, sweep.rule)) continue;
    const std::size_t limit =
        std::min<u64>({from - pass.floor, sweep.max_width, Sweeper::kMostBefore + 1});
    std::size_t count = kernels_.span_back(sweep.alphabet, pass.text() + from, limit, from);
    if (count > Sweeper::kMostBefore) {
      count = from - std::min(from, states_.of(pass, sweep.rule).now.idle_at);
    }
    if (count > Sweeper::kMostBefore) {
      fallback_.take_over(pass, sweep.rule, from);
    } else {
      most = std::max(most, count);
    }
  }
  return most;
}

void Sweeps::run_one(const Pass& pass, const Sweep& sweep, std::size_t from) {
  const Rule& what = pass.image.rules()[sweep.rule];
  const bool complete = sweep.exact && !what.is(Rule::kStarts);
  found_.clear();
  bool finished = false;
  {
    const Costs::Timer timer(costs_, sweep.rule);
    finished =
        sweeper_.run(sweep, from, sweep.exact && what.is(Rule::kOneEnd) ? 1 : kMaxWindow, found_);
  }
  costs_.add(sweep.rule, sweeper_.cycles());
  if (!finished) return fallback_.take_over(pass, sweep.rule, 2 * from);
  if (!complete)
    return confirmer_.confirm_ends(pass, sweep.rule, {found_.data(), found_.data() + found_.size()},
                                   sweep.exact);
  for (const Interval& ends : found_) ends_.add(pass, sweep.rule, ends, 0);
}

void Sweeps::run(const Pass& pass, const Filters& filters, std::size_t from, std::size_t to) {
  const std::size_t before = from > pass.floor ? bytes_before(pass, filters, from) : 0;
  sweeper_.begin(pass, filters.sweep_classes.tests(), from - before, to);
  for (const Sweep& sweep : filters.sweeps) {
    if (is_wanted(pass, sweep.rule)) run_one(pass, sweep, from);
  }
}

}  // namespace statelane::scan
