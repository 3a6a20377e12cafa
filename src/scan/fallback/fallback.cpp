#include "scan/fallback/fallback.h"

namespace statelane::scan {
namespace {

constexpr std::size_t kDfaBudget = std::size_t{512} << 10;
constexpr u64 kCyclesPerByte = 4;

}  // namespace

Fallback::Walk& Fallback::spare_walk(u32 rule, bool searching, std::size_t at) {
  if (active_ == walks_.size()) walks_.emplace_back();
  Walk& walk = walks_[active_];
  walk.rule = rule;
  walk.searching = searching;
  walk.at = at;
  walk.until = 0;
  walk.threads.clear();
  return walk;
}

template <class Use>
auto Fallback::with_walker(const Pass& pass, u32 rule, Use use) {
  RuleState& state = states_.of(pass, rule);
  if (pass.image.rules()[rule].is(Rule::kApproximate)) {
    if (!state.error_walker) {
      state.error_walker = std::make_unique<ErrorWalker>(pass.image, rule);
      states_.resized(0, state.error_walker->memory());
    }
    return use(*state.error_walker);
  }
  if (!state.walker) {
    state.walker = std::make_unique<Walker>(pass.image, rule, state.facts, kernels_);
    states_.resized(0, state.walker->memory());
  }
  return use(*state.walker);
}

void Fallback::resume(const Pass& pass, std::span<const Carried> carried) {
  for (std::size_t i = 0; i < carried.size();) {
    const u32 rule = carried[i].rule;
    const std::size_t states =
        with_walker(pass, rule, [](auto& walker) { return walker.states(); });
    Walk& walk = spare_walk(rule, false, pass.floor);
    for (; i < carried.size() && carried[i].rule == rule; ++i) {
      if (carried[i].state >= states) throw FormatError("the stream's state is damaged");
      walk.threads.push_back({carried[i].start, carried[i].state});
    }
    std::sort(walk.threads.begin(), walk.threads.end());
    ++active_;
  }
}

void Fallback::take_over(const Pass& pass, u32 rule, std::size_t until) {
  RuleState& state = states_.of(pass, rule);
  if (state.now.walking) {
    for (Walk& walk : std::span(walks_).first(active_)) {
      if (walk.rule == rule) walk.until = std::max(walk.until, until);
    }
    return;
  }
  const std::size_t from =
      std::max<u64>({pass.floor, state.now.idle_at,
                     less_or_zero(reporter_.window_start(), state.facts.max_width)});
  Walk& walk = spare_walk(rule, true, from);
  walk.until = until;
  state.now.walking = true;
  ++active_;
  advance_to_window_end(pass, walk);
}

void Fallback::cross(const Pass& pass, u32 rule, Walker::Stretch stretch, Threads& threads) {
  const Costs::Timer timer(costs_, rule);
  found_.clear();
  with_walker(pass, rule, [&](auto& walker) {
    const std::size_t memory = walker.memory();
    stretch.dfa_budget = use_dfa_ && !states_.is_full() ? kDfaBudget : 0;
    walker.advance(pass, stretch, threads, found_);
    states_.resized(memory, walker.memory());
  });
  if (Costs::Profile* profile = costs_.profile(rule)) {
    profile->fallback_bytes += stretch.to - stretch.from;
  }
  for (const End& end : found_) ends_.add(pass, rule, {end.at, end.at}, end.start);
}

void Fallback::search(const Pass& pass, u32 rule, std::size_t from, std::size_t to,
                      Threads& threads) {
  cross(pass, rule, {from, to, reporter_.window_start(), true}, threads);
}

void Fallback::move(const Pass& pass, Walk& walk, std::size_t to, std::size_t report_from) {
  cross(pass, walk.rule, {walk.at, to, report_from, walk.searching}, walk.threads);
  if (walk.searching) costs_.add(walk.rule, kCyclesPerByte * (to - walk.at));
  walk.at = to;
  if (to != pass.anchor) return;
  for (const simulate::Thread& thread : walk.threads) {
    carried_.push_back({walk.rule, thread.state, thread.start});
  }
}

void Fallback::advance_to_window_end(const Pass& pass, Walk& walk) {
  const std::size_t end = reporter_.window_end();
  if (walk.at < pass.anchor && pass.anchor < end) {
    move(pass, walk, pass.anchor, reporter_.window_start());
  }
  if (walk.at < end && (walk.searching || !walk.threads.empty())) {
    move(pass, walk, end, reporter_.window_start());
  }
}

void Fallback::advance_all(const Pass& pass) {
  for (std::size_t i = 0; i < active_;) {
    Walk& walk = walks_[i];
    const bool idle = walk.threads.empty() && (!walk.searching || walk.at > walk.until);
    if (!idle && !reporter_.is_finished(walk.rule)) {
      advance_to_window_end(pass, walk);
      ++i;
      continue;
    }
    if (walk.searching) {
      RuleState::InPass& now = states_.of(pass, walk.rule).now;
      now.walking = false;
      now.idle_at = walk.at;
    }
    std::swap(walk, walks_[--active_]);
  }
}

void Fallback::carry(const Pass& pass, u32 rule, std::size_t from) {
  move(pass, spare_walk(rule, true, from), pass.anchor, pass.anchor);
}

std::size_t Fallback::memory() const noexcept {
  std::size_t bytes = memory_of(walks_, found_, carried_);
  for (const Walk& walk : walks_) bytes += memory_of(walk.threads);
  return bytes;
}

}  // namespace statelane::scan
