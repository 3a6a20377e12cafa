#include "scan/fallback/fallback.h"

namespace statelane::scan {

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

void Fallback::resume(const Pass& pass, std::span<const Carried> carried) {
  for (std::size_t i = 0; i < carried.size();) {
    const u32 rule = carried[i].rule;
    const std::size_t states = automata_.states(pass, rule);
    Walk& walk = spare_walk(rule, false, pass.floor);
    for (; i < carried.size() && carried[i].rule == rule; ++i) {
      if (carried[i].state >= states) throw FormatError("the stream's state is damaged");
      walk.threads.push_back({carried[i].start, carried[i].state});
    }
    std::sort(walk.threads.begin(), walk.threads.end());
    ++active_;
    advance_to_window_end(pass, walk);
  }
}

void Fallback::take_over(const Pass& pass, Overrun overrun) {
  const u32 rule = overrun.rule;
  const std::size_t from =
      std::max<u64>({pass.floor, out_.last_idle_offset(rule),
                     less_or_zero(out_.ends.window_start(), automata_.max_width(pass, rule))});
  Walk& walk = spare_walk(rule, true, from);
  walk.until = overrun.until;
  ++active_;
  advance_to_window_end(pass, walk);
}

void Fallback::keep_walking(const Pass& pass, u32 rule) noexcept {
  for (Walk& walk : std::span(walks_).first(active_)) {
    if (walk.rule == rule && walk.searching) walk.until = pass.size() + 1;
  }
}

void Fallback::move(const Pass& pass, Walk& walk, std::size_t to) {
  automata_.walk(pass, walk.rule, {walk.at, to, out_.ends.window_start(), walk.searching},
                 walk.threads);
  if (walk.searching) out_.costs.add(walk.rule, cost::kWalk * (to - walk.at));
  walk.at = to;
  if (to != pass.anchor) return;
  for (const simulate::Thread& thread : walk.threads)
    out_.carried.push_back({walk.rule, thread.state, thread.start});
}

void Fallback::advance_to_window_end(const Pass& pass, Walk& walk) {
  const std::size_t end = out_.ends.window_end();
  if (walk.at < pass.anchor && pass.anchor < end) move(pass, walk, pass.anchor);
  if (walk.at < end && (walk.searching || !walk.threads.empty())) move(pass, walk, end);
}

void Fallback::advance_all(const Pass& pass) {
  for (std::size_t i = 0; i < active_;) {
    Walk& walk = walks_[i];
    const bool idle = walk.threads.empty() && (!walk.searching || walk.at > walk.until);
    if (!idle && !out_.ends.is_finished(walk.rule)) {
      advance_to_window_end(pass, walk);
      ++i;
      continue;
    }
    if (walk.searching) {
      out_.ends.stop_walking(walk.rule);
      out_.idle_at[walk.rule] = walk.at;
    }
    std::swap(walk, walks_[--active_]);
  }
}

std::size_t Fallback::memory() const noexcept {
  std::size_t bytes = memory_of(walks_);
  for (const Walk& walk : walks_) bytes += memory_of(walk.threads);
  return bytes;
}

}  // namespace statelane::scan
