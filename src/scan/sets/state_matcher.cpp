#include "scan/sets/state_matcher.h"

#include <algorithm>

namespace statelane::scan {
namespace {

// The state of a run that has consumed `count` bytes. Those past the minimum of an endless run are
// all alike, and have the state of the jump back.
u32 state_of_run(const Step& step, u32 base, u64 count) {
  const bool looping = step.max == syntax::kUnbounded && count > step.min;
  return base + static_cast<u32>(looping ? step.min + 2 : count);
}

}  // namespace

std::span<const u32> StateMatcher::take_states(const Step& step, u32 base) noexcept {
  const auto first = std::upper_bound(at_floor_.begin(), at_floor_.end(), base);
  const auto end = std::upper_bound(first, at_floor_.end(), base + states_of(step));
  at_floor_ = {end, at_floor_.end()};
  return {first, end};
}

Offsets StateMatcher::text(const Step& step, u32 base, Offsets in) {
  const Pass& pass = *pass_;
  const Bytes text = pass.image.section<u8>(Section::text).subspan(step.first, step.count);
  const auto is_at = [&](u64 at, Bytes part) {
    if (!part.empty() && ((pass.text()[at] ^ part.front()) & 0xDF) != 0) return false;
    matcher_.charge(1 + part.size() / 64);
    return same_text(pass.text() + at, part, step.mode == syntax::kCaseless);
  };
  const u64 earliest = less_or_zero(pass.anchor, step.count);
  for (const Interval* entry = OffsetStack::first_reaching(in, earliest); entry != in.to; ++entry) {
    for (u64 at = std::max(entry->first, earliest); at <= entry->last && at < pass.anchor; ++at) {
      if (is_at(at, text.first(pass.anchor - at)))
        at_anchor_.push_back(base + static_cast<u32>(pass.anchor - at));
    }
  }

  OffsetStack& stack = matcher_.stack();
  Interval* const out = stack.top();
  const std::span<const u32> states = take_states(step, base);
  for (std::size_t i = states.size(); i-- > 0;) {
    const u32 state = states[i];
    const Bytes rest = text.subspan(state - base);
    const u64 end = pass.floor + rest.size();
    if (!is_at(pass.floor, rest.first(std::min<u64>(end, pass.size()) - pass.floor))) continue;
    if (pass.carries() && end >= pass.anchor)
      at_anchor_.push_back(state + static_cast<u32>(pass.anchor - pass.floor));
    if (end <= pass.size()) {
      stack.add(out, end, end);
    } else {
      matcher_.set_touched_end(true);
    }
  }
  const Offsets resumed = stack.since(out);
  return stack.absorb(resumed, matcher_.after(step, in));
}

// Of the matches in an endless run, the one that entered first can do all that the others can. In a
// bounded run the same holds for the one that entered last, among those that have the minimum.
void StateMatcher::note_run_at_anchor(const Step& step, u32 base, Offsets in) {
  const u64 anchor = pass_->anchor;
  if (in.empty() || in.least() >= anchor) return;
  const u64 limit = std::max(in.least(), less_or_zero(anchor, SetMatcher::most(step)));
  const u64 earliest = matcher_.reach_back(step, anchor, limit);
  const Interval* const first = OffsetStack::first_reaching(in, earliest);
  if (earliest == anchor || first == in.to || first->first >= anchor) return;
  if (step.max == syntax::kUnbounded)
    return at_anchor_.push_back(
        state_of_run(step, base, anchor - std::max(first->first, earliest)));
  const Interval* entry = OffsetStack::first_reaching(in, anchor - 1);
  for (entry += entry == in.to ? 0 : 1; entry-- != first;) {
    const u64 last = std::min(entry->last, anchor - 1);
    for (u64 at = last + 1; at-- > std::max(entry->first, earliest);) {
      at_anchor_.push_back(state_of_run(step, base, anchor - at));
      if (anchor - at >= step.min) return;
    }
  }
}

Offsets StateMatcher::run_of_class(const Step& step, u32 base, Offsets in) {
  const Pass& pass = *pass_;
  note_run_at_anchor(step, base, in);
  const std::span<const u32> states = take_states(step, base);
  if (states.empty()) return matcher_.after(step, in);

  OffsetStack& stack = matcher_.stack();
  Interval* const out = stack.top();
  const u64 most = SetMatcher::most(step);
  const u64 longest = std::min<u64>(pass.size() - pass.floor, most - (states.front() - base));
  const u64 members = matcher_.reach(step, pass.floor, pass.floor + longest) - pass.floor;
  for (std::size_t i = states.size(); i-- > 0;) {
    const u32 state = states[i];
    const u64 count = state - base;
    const u64 needed = less_or_zero(step.min, count);
    const u64 more = std::min(members, most - count);
    if (needed <= more) stack.add(out, pass.floor + needed, pass.floor + more);
    if (pass.floor + more == pass.size() && count + more < most) matcher_.set_touched_end(true);
    if (pass.carries() && pass.floor + more >= pass.anchor)
      at_anchor_.push_back(state_of_run(step, base, count + pass.anchor - pass.floor));
  }
  const Offsets resumed = stack.since(out);
  return stack.absorb(resumed, matcher_.after(step, in));
}

Offsets StateMatcher::sequence(std::span<const Step> steps, u32 base, Offsets in) {
  OffsetStack& stack = matcher_.stack();
  Interval* const out = stack.top();
  in = stack.copy(in);
  for (const Step& part : steps) {
    if (in.empty() && at_floor_.empty()) break;
    in = stack.settle(out, step(part, base, in));
    base += states_of(part);
  }
  return in;
}

// Each branch but the last lies between a fork and a jump.
Offsets StateMatcher::choice(const Step& step, u32 base, Offsets in) {
  OffsetStack& stack = matcher_.stack();
  Offsets out = stack.since(stack.top());
  for (u32 i = 0; i < step.count; ++i) {
    const Step& branch = steps_[step.first + i];
    const u32 fork = i + 1 < step.count ? 1 : 0;
    out = stack.absorb(out, this->step(branch, base + fork, in));
    base += states_of(branch) + 2;
  }
  return out;
}

// Each optional round follows a fork. An endless loop has one such round, and goes through it
// again.
Offsets StateMatcher::loop(const Step& step, u32 base, Offsets in) {
  OffsetStack& stack = matcher_.stack();
  const Step& body = steps_[step.first];
  const u32 last_state = base + states_of(step);
  Interval* const out = stack.top();
  Offsets all = stack.copy(in);
  const auto goes_on = [&](Offsets from) {
    return (!from.empty() || has_states_up_to(last_state)) && !matcher_.gave_up();
  };
  for (u32 round = 0; round < step.min && goes_on(all); ++round, base += states_of(body))
    all = stack.settle(out, this->step(body, base, all));

  const bool endless = step.max == syntax::kUnbounded;
  Offsets fresh = all;
  for (u32 round = step.min; (endless || round < step.max) && goes_on(fresh); ++round) {
    fresh = stack.without(this->step(body, base + 1, fresh), all);
    if (endless) static_cast<void>(take_states(step, last_state - states_of(step)));
    if (!endless) base += states_of(body) + 1;
    matcher_.charge(all.size());
    // The union may grow over the place of `fresh`, so a copy is kept beyond its reach.
    const Offsets kept = stack.copy(fresh);
    all = stack.absorb(all, fresh);
    fresh = stack.settle(all.to, kept);
  }
  stack.pop_to(all.to);
  return all;
}

Offsets StateMatcher::step(const Step& step, u32 base, Offsets in) {
  matcher_.charge(1);
  if (!has_states_up_to(base + states_of(step))) {
    if (in.empty()) return matcher_.stack().since(matcher_.stack().top());
    if (in.least() >= pass_->anchor) return matcher_.after(step, in);
  }
  switch (step.op) {
    case Step::Op::text:
      return text(step, base, in);
    case Step::Op::run:
      return run_of_class(step, base, in);
    case Step::Op::sequence:
      return sequence({steps_ + step.first, step.count}, base, in);
    case Step::Op::choice:
      return choice(step, base, in);
    case Step::Op::loop:
      return loop(step, base, in);
    default:
      return matcher_.after(step, in);
  }
}

Offsets StateMatcher::run(const Pass& pass, const StepTree& tree, u32 nodes, Offsets starts,
                          std::span<const u32> at_floor) {
  pass_ = &pass;
  steps_ = tree.steps.data();
  states_ = tree.states.data();
  at_floor_ = at_floor;
  at_anchor_.clear();
  return nodes == 0 ? step(tree.root(), 0, starts)
                    : sequence({steps_ + tree.root().first, nodes}, 0, starts);
}

}  // namespace statelane::scan
