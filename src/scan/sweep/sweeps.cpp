#include "scan/sweep/sweeps.h"

namespace statelane::scan {

void Sweeps::fit(std::span<const Sweep> sweeps, std::span<const ClassTest> classes) {
  states_.assign(sweeps.size(), {});
  for (std::size_t i = 0; i < sweeps.size(); ++i) states_[i].passes = sweeps[i].usual_passes;
  sweeps_ = sweeps;
  classes_ = classes;
}

// A sweep keeps nothing from one window to the next, so it starts where a match that is under way
// can have begun. A rule for which that is too far back is walked until it is idle again.
void Sweeps::begin_window(const Pass& pass) {
  sweeper_has_begun_ = false;
  most_before_ = 0;
  const std::size_t from = out_.ends.window_start();
  for (std::size_t i = 0; i < sweeps_.size() && from > pass.floor; ++i) {
    const Sweep& sweep = sweeps_[i];
    if (!is_wanted(pass, sweep.rule)) continue;
    const std::size_t limit =
        std::min<u64>({from - pass.floor, sweep.max_width, Sweeper::kMostBefore + 1});
    std::size_t count =
        kernels_.span_back(sweep.alphabet, pass.text() + from, limit, from + pass.lead);
    if (count > Sweeper::kMostBefore) count = less_or_zero(from, out_.last_idle_offset(sweep.rule));
    if (count > Sweeper::kMostBefore) {
      out_.add_overrun(sweep.rule, from);
    } else {
      states_[i].before = static_cast<u32>(count);
      most_before_ = std::max(most_before_, count);
    }
  }
}

// Returns false if there is no program, or if it takes far longer than the sweeper would.
bool Sweeps::search(const Pass& pass, const Sweep& sweep, State& state) {
  const Rule& rule = pass.image.rules()[sweep.rule];
  if (state.program == kNone) return false;
  const std::size_t from = out_.ends.window_start();
  const std::size_t first = from > pass.floor ? from - state.before : from;
  const std::size_t size = out_.ends.window_end() - first;
  ProgramRun& run = programs_.run();
  const std::int64_t fuel = run.fuel =
      method_ == Tuning::Verify::programs
          ? std::int64_t{1} << 20
          : static_cast<std::int64_t>(size / 16 + state.passes * (4 + size / 256));
  run.epoch = programs_.new_epochs();
  run.bound = static_cast<std::int64_t>(out_.ends.window_end());
  // A resumed stream may find ends again that it has reported, so the nearest may be of no use.
  const bool nearest = rule.is(Rule::kOneEnd) && !pass.resumed;
  const bool accepted = programs_.run_forward(
      state.program, first, nearest ? Programs::Goal::nearest : Programs::Goal::all);
  out_.costs.add(sweep.rule,
                 cost::kAttempt + cost::kInstruction * static_cast<float>(fuel - run.fuel));
  if (run.fuel < 0) {
    static_cast<void>(programs_.make_room());
    return false;
  }
  if (accepted && nearest) out_.ends.add(sweep.rule, static_cast<u64>(run.result), 0);
  for (const ProgramRun::Stretch& ends : run.found.first(run.count))
    out_.ends.add(sweep.rule, Interval{ends.first, ends.last}, 0);
  return true;
}

Sweeps::Unverified Sweeps::sweep_bitmaps(const Pass& pass, const Sweep& sweep, State& state) {
  const std::size_t from = out_.ends.window_start();
  if (!std::exchange(sweeper_has_begun_, true))
    sweeper_.begin(pass, classes_, from - most_before_, out_.ends.window_end());
  const Rule& rule = pass.image.rules()[sweep.rule];
  found_.clear();
  const bool finished =
      sweeper_.run(sweep, from, sweep.exact && rule.is(Rule::kOneEnd) ? 1 : kMaxWindow, found_);
  state.passes = static_cast<u32>(sweeper_.passes());
  out_.costs.add(sweep.rule, sweeper_.cycles());
  if (!finished) {
    out_.add_overrun(sweep.rule, 2 * from);
    return {};
  }
  if (!sweep.exact || rule.is(Rule::kStarts))
    return {{found_.data(), found_.data() + found_.size()}, sweep.exact};
  for (const Interval& ends : found_)
    out_.ends.add(sweep.rule, rule.is(Rule::kOneEnd) ? Interval{ends.first, ends.first} : ends, 0);
  return {};
}

// Both ways add their ends, and the reporter drops the repeats.
Sweeps::Unverified Sweeps::run_trial(const Pass& pass, const Sweep& sweep, State& state) {
  using Clock = std::chrono::steady_clock;
  // Searching programs find no starts.
  if (!state.is_compiled && !pass.image.rules()[sweep.rule].is(Rule::kStarts) &&
      method_ != Tuning::Verify::bitmaps) {
    state.program = programs_.searching(pass.image, sweep.rule);
  }
  state.is_compiled = true;
  const auto start = Clock::now();
  const bool searched = search(pass, sweep, state);
  const auto middle = Clock::now();
  if (searched && method_ == Tuning::Verify::programs) return {};
  const Unverified found = sweep_bitmaps(pass, sweep, state);
  state.lead_of_search -= middle - start;
  if (!searched) return found;
  state.lead_of_search += Clock::now() - middle;
  // The set verifier would spend about this long on each stretch of the sweeper's ends.
  state.lead_of_search += std::chrono::nanoseconds(50) * found.ends.size();
  return {};
}

Sweeps::Unverified Sweeps::run(const Pass& pass, std::size_t number) {
  constexpr std::int64_t kEachWindow = 512;
  constexpr std::int64_t kTrial = 48 << 10;
  constexpr std::int64_t kMostBetweenTrials = 32 << 20;
  const Sweep& sweep = sweeps_[number];
  if (!is_wanted(pass, sweep.rule) || pass.size() - pass.floor < sweep.min_width) return {};
  const Costs::Timer timer(out_.costs, sweep.rule);
  State& state = states_[number];
  state.until_trial -=
      kEachWindow + static_cast<std::int64_t>(out_.ends.window_end() - out_.ends.window_start());
  if (state.until_trial >= 0) [[likely]] {
    if (state.prefers_search && search(pass, sweep, state)) return {};
    return sweep_bitmaps(pass, sweep, state);
  }
  const Unverified found = run_trial(pass, sweep, state);
  if (state.until_trial < -kTrial) {
    state.prefers_search = std::exchange(state.lead_of_search, {}).count() >= 0;
    state.until_trial = state.between_trials =
        std::min(kMostBetweenTrials, 4 * state.between_trials + 16 * kTrial);
  }
  return found;
}

}  // namespace statelane::scan
