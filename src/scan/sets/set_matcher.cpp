#include "scan/sets/set_matcher.h"

#include <utility>

namespace statelane::scan {

template <bool kBack>
inline unsigned SetMatcher::open_branches(const Step& step, u32 first, u64 at) const noexcept {
  if (at == (kBack ? 0 : size_)) [[unlikely]]
    return (1U << std::min(16U, step.count - first)) - 1;
  return guards_[step.guards + first / 8 + u32{kBack}].branches(text_[kBack ? at - 1 : at]);
}

template <bool kBack>
unsigned SetMatcher::open_branches(const Step& step, u32 first, Offsets in) const noexcept {
  constexpr u64 kMostAsked = 24;
  unsigned open = 0;
  u64 asked = 0;
  for (const Interval& interval : in) {
    asked += interval.last - interval.first + 1;
    if (asked > kMostAsked) return (1U << std::min(16U, step.count - first)) - 1;
    for (u64 at = interval.first; at <= interval.last; ++at)
      open |= open_branches<kBack>(step, first, at);
  }
  return open;
}

template <bool kBack>
inline u64 SetMatcher::past_run(const Step& step, u64 at) {
  if (step.max == 1 && (kBack ? at > floor_ : at < size_)) {
    const bool member = step.test.has(text_[kBack ? at - 1 : at]);
    if (u32{member} < step.min) return kFailed;
    return kBack ? at - u64{member} : at + u64{member};
  }
  const u64 far = kBack ? reach_back(step, at, std::max(floor_, less_or_zero(at, most(step))))
                        : reach(step, at, std::min(size_, at + most(step)));
  const u64 length = kBack ? at - far : far - at;
  if (!kBack && far == size_ && length < most(step)) touched_ |= pass_->subject.open;
  return length < step.min ? kFailed : far;
}

template <bool kBack>
u64 SetMatcher::past_choice(const Step& step, u64 at) {
  u64 only = kFailed;
  for (u32 first = 0; first < step.count; first += 16) {
    for (unsigned open = open_branches<kBack>(step, first, at); open != 0; open &= open - 1) {
      const u64 next = past<kBack>(steps_[step.first + first + std::countr_zero(open)], at);
      if (next == kFailed) continue;
      if (next == kSeveral || (only != kFailed && only != next)) return kSeveral;
      only = next;
    }
  }
  return only;
}

template <bool kBack>
u64 SetMatcher::past_loop(const Step& step, u64 at) {
  for (u64 round = 0; round < most(step); ++round) {
    const u64 next =
        open_branches<kBack>(step, 0, at) == 0 ? kFailed : past<kBack>(steps_[step.first], at);
    if (next == kFailed) return round < step.min ? kFailed : at;
    if (next == kSeveral || next == at || gave_up()) return kSeveral;
    at = next;
  }
  return at;
}

template <bool kBack>
u64 SetMatcher::past_group(const Step& step, u64 at) {
  if (step.op == Step::Op::choice) return past_choice<kBack>(step, at);
  if (step.op == Step::Op::loop) return past_loop<kBack>(step, at);
  if (step.op == Step::Op::look) return look_holds(step, at) ? at : kFailed;
  for (u32 i = 0; i < step.count && at < kSeveral; ++i) {
    at = past<kBack>(steps_[step.first + (kBack ? step.count - 1 - i : i)], at);
  }
  return at;
}

// The offset after a narrow step.
template <bool kBack>
[[gnu::always_inline]] inline u64 SetMatcher::past(const Step& step, u64 at) {
  ++work_;
  if (step.op == Step::Op::text) {
    if (!kBack) return text_at(step, at) ? at + step.count : kFailed;
    return at >= floor_ + step.count && text_at(step, at - step.count) ? at - step.count : kFailed;
  }
  if (step.op == Step::Op::run) return past_run<kBack>(step, at);
  if (step.op == Step::Op::assertion) return assertion_at(step, at) ? at : kFailed;
  return past_group<kBack>(step, at);
}

// Takes steps off the near end of [first, end) while each leads to one offset.
template <bool kBack>
u64 SetMatcher::walk(const Step*& first, const Step*& end, u64 at) {
  const Step* near = kBack ? end : first;
  for (const Step* const far = kBack ? first : end; near != far; kBack ? --near : ++near) {
    const Step& step = kBack ? near[-1] : *near;
    if (!step.narrow[kBack]) break;
    const u64 next = past<kBack>(step, at);
    if (next == kFailed) return kFailed;
    if (next == kSeveral) break;
    at = next;
  }
  (kBack ? end : first) = near;
  return at;
}

template <bool kBack>
Offsets SetMatcher::sequence(const Step* first, const Step* end, Offsets in) {
  Interval* const base = stack_.top();
  if (first == end) return stack_.copy(in);
  while (first != end) {
    if (in.empty() || gave_up()) return stack_.settle(base, {});
    if (in.is_point()) {
      const u64 at = walk<kBack>(first, end, in.least());
      stack_.pop_to(base);
      if (at == kFailed) return stack_.since(base);
      in = stack_.single(at, at);
      if (first == end || in.empty()) break;
    }
    in = stack_.settle(base, step<kBack>(kBack ? *--end : *first++, in));
  }
  return in;
}

template <bool kBack>
Offsets SetMatcher::choice(const Step& step, Offsets in) {
  Offsets out = stack_.since(stack_.top());
  const bool point = !in.empty() && in.is_point();
  for (u32 first = 0; first < step.count; first += 16, ++work_) {
    unsigned open = point ? open_branches<kBack>(step, first, in.least())
                          : open_branches<kBack>(step, first, in);
    for (; open != 0; open &= open - 1) {
      const Step* const branch = steps_ + step.first + first + std::countr_zero(open);
      out = stack_.absorb(out, branch->op == Step::Op::sequence
                                   ? this->step<kBack>(*branch, in)
                                   : sequence<kBack>(branch, branch + 1, in));
    }
  }
  return out;
}

template <bool kBack>
Offsets SetMatcher::loop(const Step& step, u32 min, u32 max, Offsets in) {
  const Step& body = steps_[step.first];
  Interval* const base = stack_.top();
  Offsets all = stack_.copy(in);
  for (u32 round = 0; round < min && !all.empty() && !gave_up(); ++round) {
    all = stack_.settle(base, this->step<kBack>(body, all));
  }
  // Only the offsets that the last round reached first need another.
  Offsets fresh = all;
  for (u64 round = min; round < max || max == syntax::kUnbounded; ++round) {
    if (fresh.empty() || gave_up() || open_branches<kBack>(step, 0, fresh) == 0) break;
    fresh = stack_.without(this->step<kBack>(body, fresh), all);
    if (fresh.empty()) break;
    work_ += all.to - OffsetStack::first_reaching(all, fresh.least());
    // The union may grow over the place of `fresh`, so a copy is kept beyond its reach.
    const Offsets kept = stack_.copy(fresh);
    all = stack_.absorb(all, fresh);
    fresh = stack_.settle(all.to, kept);
  }
  stack_.pop_to(all.to);
  return all;
}

bool SetMatcher::look_holds(const Step& step, u64 at) {
  Interval* const base = stack_.top();
  const u64 floor = std::exchange(floor_, 0);
  const bool touched = std::exchange(touched_, false);
  const Step* const body = steps_ + step.first;
  const Offsets here = stack_.single(at, at);
  const bool found = !((step.mode & syntax::kBehind) != 0 ? sequence<true>(body, body + 1, here)
                                                          : sequence<false>(body, body + 1, here))
                          .empty();
  const bool unknown = !found && touched_;
  touched_ = touched || unknown;
  floor_ = floor;
  stack_.pop_to(base);
  return !unknown && found != ((step.mode & syntax::kNegated) != 0);
}

Offsets SetMatcher::look(const Step& step, Offsets in) {
  Interval* const out = stack_.top();
  for (const Interval& interval : in) {
    for (u64 at = interval.first; at <= interval.last && !gave_up(); ++at) {
      if (look_holds(step, at)) stack_.add(out, at, at);
    }
  }
  return stack_.since(out);
}

template <bool kBack>
Offsets SetMatcher::step(const Step& step, Offsets in) {
  work_ += 1 + in.size();
  switch (step.op) {
    case Step::Op::text:
      return text(step, in, kBack);
    case Step::Op::run:
      return kBack ? run_back(step, in) : run(step, in);
    case Step::Op::assertion:
      return assertion(step, in);
    case Step::Op::characters:
      return characters(step, in, kBack);
    case Step::Op::sequence:
      return sequence<kBack>(steps_ + step.first, steps_ + step.first + step.count, in);
    case Step::Op::choice:
      return choice<kBack>(step, in);
    case Step::Op::loop:
      return loop<kBack>(step, step.min, step.max, in);
    case Step::Op::look:
      break;
  }
  return look(step, in);
}

// A site inside a loop is in its first round.
Offsets SetMatcher::ends_from(const Step& site, Offsets at) {
  Interval* const base = stack_.top();
  const Step* from = &site;
  for (const Step* node = &site; !at.empty(); node = steps_ + node->parent, from = node + 1) {
    const Step* const parent = node->parent == kNone ? nullptr : steps_ + node->parent;
    const bool in_sequence = parent != nullptr && parent->op == Step::Op::sequence;
    const Step* const end = in_sequence ? steps_ + parent->first + parent->count : node + 1;
    if (from != end) at = stack_.settle(base, sequence<false>(from, end, at));
    if (parent == nullptr) break;
    if (parent->op == Step::Op::loop && !at.empty()) {
      const u32 max = parent->max == syntax::kUnbounded ? parent->max : parent->max - 1;
      at = stack_.settle(base, loop<false>(*parent, parent->min - 1, max, at));
    }
  }
  return at;
}

Offsets SetMatcher::after(const Step& one, Offsets at) {
  return sequence<false>(&one, &one + 1, at);
}

Offsets SetMatcher::starts_before(const Step& whole, Offsets at) { return step<true>(whole, at); }

Offsets SetMatcher::starts_of(const Step& site, Offsets at) {
  Interval* const base = stack_.top();
  at = stack_.copy(at);
  for (const Step* node = &site; node->parent != kNone && !at.empty();) {
    const Step& parent = steps_[node->parent];
    if (parent.op == Step::Op::sequence && node != steps_ + parent.first) {
      at = stack_.settle(base, sequence<true>(steps_ + parent.first, node, at));
    }
    node = &parent;
  }
  return at;
}

}  // namespace statelane::scan
