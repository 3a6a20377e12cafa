#include "scan/confirm/matcher.h"

#include <utility>

namespace statelane::scan {

using Op = Step::Op;

// Takes steps off the near end of [first, end) while each leads to one offset.
template <bool kBack>
u64 Matcher::walk(const Step*& first, const Step*& end, u64 at) {
  for (; first != end; kBack ? --end : ++first) {
    const Step& step = kBack ? end[-1] : *first;
    ++work_;
    if (step.op == Op::text) {
      if (kBack && at < floor_ + step.count) return kFailed;
      if (!text_at(step, kBack ? at - step.count : at)) return kFailed;
      at = kBack ? at - step.count : at + step.count;
    } else if (step.op == Op::assertion) {
      if (!assertion_at(step, at)) return kFailed;
    } else if (step.op != Op::run || (step.min != step.max && !step.takes_all[kBack])) {
      break;
    } else if (step.max == 1 && (kBack ? at > floor_ : at < size_)) {
      const bool member = step.test.has(text_[kBack ? at - 1 : at]);
      if (u32{member} < step.min) return kFailed;
      at = kBack ? at - u64{member} : at + u64{member};
    } else {
      const u64 far = kBack ? reach_back(step, at, std::max(floor_, less_or_zero(at, most(step))))
                            : reach(step, at, std::min(size_, at + most(step)));
      const u64 length = kBack ? at - far : far - at;
      if (!kBack && far == size_ && length < most(step)) touched_ |= pass_->subject.open;
      if (length < step.min) return kFailed;
      at = far;
    }
  }
  return at;
}

template <bool kBack>
Offsets Matcher::sequence(const Step* first, const Step* end, Offsets in) {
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
bool Matcher::may_begin(u32 guard, Offsets in) const noexcept {
  const u64 at = in.least();
  if (!in.is_point() || at == (kBack ? 0 : size_)) return true;
  return guards_[guard].has(text_[kBack ? at - 1 : at]);
}

template <bool kBack>
Offsets Matcher::choice(const Step& step, Offsets in) {
  Offsets out = stack_.since(stack_.top());
  const u32 guards = step.guards + (kBack ? step.count : 0);
  work_ += step.count / 4;
  for (u32 i = 0; i < step.count; ++i) {
    if (!may_begin<kBack>(guards + i, in)) continue;
    const Step* const branch = steps_ + step.first + i;
    out = stack_.absorb(out, branch->op == Op::sequence ? this->step<kBack>(*branch, in)
                                                        : sequence<kBack>(branch, branch + 1, in));
  }
  return out;
}

template <bool kBack>
Offsets Matcher::loop(const Step& step, u32 min, u32 max, Offsets in) {
  const Step& body = steps_[step.first];
  Interval* const base = stack_.top();
  Offsets all = stack_.copy(in);
  for (u32 round = 0; round < min && !all.empty() && !gave_up(); ++round) {
    all = stack_.settle(base, this->step<kBack>(body, all));
  }
  // Only the offsets that the last round reached first need another.
  Offsets fresh = all;
  for (u64 round = min; round < max || max == syntax::kUnbounded; ++round) {
    if (fresh.empty() || gave_up() || !may_begin<kBack>(step.guards + u32{kBack}, fresh)) break;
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

bool Matcher::look_holds(const Step& step, u64 at) {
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

Offsets Matcher::look(const Step& step, Offsets in) {
  Interval* const out = stack_.top();
  for (const Interval& interval : in) {
    for (u64 at = interval.first; at <= interval.last && !gave_up(); ++at) {
      if (look_holds(step, at)) stack_.add(out, at, at);
    }
  }
  return stack_.since(out);
}

template <bool kBack>
Offsets Matcher::step(const Step& step, Offsets in) {
  work_ += 1 + in.size();
  switch (step.op) {
    case Op::text:
      return text(step, in, kBack);
    case Op::run:
      return kBack ? run_back(step, in) : run(step, in);
    case Op::assertion:
      return assertion(step, in);
    case Op::characters:
      return characters(step, in, kBack);
    case Op::sequence:
      return sequence<kBack>(steps_ + step.first, steps_ + step.first + step.count, in);
    case Op::choice:
      return choice<kBack>(step, in);
    case Op::loop:
      return loop<kBack>(step, step.min, step.max, in);
    case Op::look:
      break;
  }
  return look(step, in);
}

// A site inside a loop is in its first round.
Offsets Matcher::ends_from(const Step& site, Offsets at) {
  Interval* const base = stack_.top();
  const Step* from = &site;
  for (const Step* node = &site; !at.empty(); node = steps_ + node->parent, from = node + 1) {
    const Step* const parent = node->parent == kNone ? nullptr : steps_ + node->parent;
    const bool in_sequence = parent != nullptr && parent->op == Op::sequence;
    const Step* const end = in_sequence ? steps_ + parent->first + parent->count : node + 1;
    if (from != end) at = stack_.settle(base, sequence<false>(from, end, at));
    if (parent == nullptr) break;
    if (parent->op == Op::loop && !at.empty()) {
      const u32 max = parent->max == syntax::kUnbounded ? parent->max : parent->max - 1;
      at = stack_.settle(base, loop<false>(*parent, parent->min - 1, max, at));
    }
  }
  return at;
}

Offsets Matcher::starts_before(const Step& whole, Offsets at) { return step<true>(whole, at); }

Offsets Matcher::starts_of(const Step& site, Offsets at) {
  Interval* const base = stack_.top();
  at = stack_.copy(at);
  for (const Step* node = &site; node->parent != kNone && !at.empty();) {
    const Step& parent = steps_[node->parent];
    if (parent.op == Op::sequence && node != steps_ + parent.first) {
      at = stack_.settle(base, sequence<true>(steps_ + parent.first, node, at));
    }
    node = &parent;
  }
  return at;
}

}  // namespace statelane::scan
