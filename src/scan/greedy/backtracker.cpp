#include "scan/greedy/backtracker.h"

#include <algorithm>
#include <utility>

namespace statelane::scan::greedy {
namespace {

// Ordinary attempts fail sooner than this, and never pay for the table of failures.
constexpr u64 kStepsBeforeRemembering = 100;
constexpr std::size_t kUnset = ~std::size_t{0};

}  // namespace

Backtracker::Backtracker(Program program, std::vector<Frame>& stack)
    : program_(std::move(program)),
      stack_(&stack),
      registers_(program_.registers),
      runs_(program_.runs) {}

void Backtracker::begin() noexcept {
  forget();
  spent_ = 0;
}

void Backtracker::forget() noexcept {
  std::fill(runs_.begin(), runs_.end(), RunMemory{});
  failures_.clear();
  remembering_ = false;
  furthest_ = 0;
}

Outcome Backtracker::attempt(const Excerpt& excerpt, u64 start, const Demands& demands,
                             std::span<Span> spans) {
  text_ = excerpt.bytes;
  offset_ = excerpt.offset;
  ends_input_ = excerpt.ends_input;
  step_ = program_.entry;
  at_ = start - offset_;
  if (remembering_ && at_ > furthest_) {
    failures_.clear();
    remembering_ = false;
  }
  stack_->clear();
  std::fill_n(registers_.begin(), 2 * spans.size(), kUnset);
  registers_[0] = at_;

  const Outcome outcome = search(demands);
  if (outcome != Outcome::match) return outcome;
  registers_[1] = at_;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    spans[i] = registers_[2 * i + 1] == kUnset
                   ? Span{kNowhere, kNowhere}
                   : Span{offset_ + registers_[2 * i], offset_ + registers_[2 * i + 1]};
  }
  return outcome;
}

Outcome Backtracker::search(const Demands& demands) {
  const u64 allowed = kSteps + (kStepsPerByte + 2 * program_.steps.size()) * text_.size();
  const u64 remember_after = spent_ + kStepsBeforeRemembering;
  std::vector<Frame>& stack = *stack_;
  Flow flow = Flow::proceed;
  while (++spent_ <= allowed && stack.size() < kMaxFrames) {
    if (flow == Flow::proceed) {
      flow = execute(program_.steps[step_], demands);
    } else if (flow == Flow::fail) {
      furthest_ = std::max(furthest_, at_);
      remembering_ |= spent_ > remember_after;
      if (stack.empty()) return Outcome::none;
      const Frame frame = stack.back();
      stack.pop_back();
      flow = resume(frame);
    } else if (flow == Flow::accept) {
      return Outcome::match;
    } else {
      return flow == Flow::needs_more ? Outcome::needs_more : Outcome::needs_earlier;
    }
  }
  // A full stack would fill again from the next start.
  spent_ = std::max(spent_, allowed);
  stack = std::vector<Frame>();
  return Outcome::limit;
}

inline Backtracker::Flow Backtracker::execute(const Step& step, const Demands& demands) {
  switch (step.op) {
    case Op::text:
    case Op::caseless_text:
      return match_text(step);
    case Op::character:
      return match_character(step);
    case Op::possessive_run:
    case Op::greedy_run:
    case Op::lazy_run:
      return match_run(step);
    case Op::assertion:
      return check(step);
    case Op::split:
      return split(step);
    case Op::save:
      return set(step, at_);
    case Op::clear:
      return set(step, 0);
    case Op::increment:
      return set(step, std::min<std::size_t>(registers_[step.item] + 1, syntax::kMaxRepeat));
    case Op::if_below:
      return go(registers_[step.item] < step.max ? step.next : step.other);
    case Op::if_moved:
      return go(registers_[step.item] != at_ ? step.next : step.other);
    case Op::enter_atomic:
    case Op::enter_look:
    case Op::enter_negated:
      push(Frame::Kind::entry, step_, at_);
      return go(step.next);
    case Op::leave:
      return leave();
    case Op::step_back:
      return step_back(step);
    case Op::arrive:
      return registers_[step.item] == at_ ? go(step.next) : Flow::fail;
    case Op::accept:
      break;
  }
  return demands.met_by(offset_ + at_) ? Flow::accept : Flow::fail;
}

inline Backtracker::Flow Backtracker::match_text(const Step& step) {
  constexpr std::size_t kBytesPerStep = 8;
  const u8* wanted = &program_.text[step.item];
  const std::size_t size = std::min<std::size_t>(step.min, text_.size() - at_);
  const bool caseless = step.op == Op::caseless_text;
  std::size_t same = 0;
  for (; same < size; ++same) {
    const u8 byte = text_[at_ + same];
    if (byte != wanted[same] && (!caseless || to_lower(byte) != wanted[same])) break;
  }
  spent_ += same / kBytesPerStep;
  at_ += same;
  if (same == step.min) return go(step.next);
  return same == size && !ends_input_ ? Flow::needs_more : Flow::fail;
}

inline Backtracker::Flow Backtracker::check(const Step& step) {
  using syntax::Assertion;
  using syntax::Side;
  const auto assertion = static_cast<Assertion>(step.item);
  if (at_ == 0 && offset_ != 0) return Flow::needs_earlier;
  const Side after = syntax::side_after(text_, at_);
  const bool needs_end =
      after == Side::edge || (after == Side::last_newline && assertion == Assertion::last_line_end);
  if (needs_end && !ends_input_) return Flow::needs_more;
  return holds(assertion, syntax::side_before(text_, at_), after) ? go(step.next) : Flow::fail;
}

inline Backtracker::Flow Backtracker::split(const Step& step) {
  if (has_failed(step_, at_)) return Flow::fail;
  const bool first = may_open(program_.opening_of(step.next), at_);
  const bool second = may_open(program_.opening_of(step.other), at_);
  if (first && second) {
    push(Frame::Kind::other_branch, step_, at_);
  } else if (!first && !second) {
    return Flow::fail;
  } else if (remembering_ && stack_->size() < kMaxFrames / 2) {
    push(Frame::Kind::failure, step_, at_);
  }
  return go(first ? step.next : step.other);
}

// The body of an atomic group or a look-around has matched, and its other choices are dropped.
// Its registers must still be restored on the way back.
Backtracker::Flow Backtracker::leave() {
  std::vector<Frame>& stack = *stack_;
  auto first = stack.end() - 1;
  while (first->kind != Frame::Kind::entry) --first;
  spent_ += stack.end() - first;
  const Frame entry = *first;
  const auto is_choice = [](const Frame& frame) { return frame.kind != Frame::Kind::old_value; };
  stack.erase(std::remove_if(first, stack.end(), is_choice), stack.end());

  const Step& step = program_.steps[entry.step];
  if (step.op == Op::enter_negated) return Flow::fail;
  if (step.op == Op::enter_look) at_ = entry.at;
  return go(step.other);
}

Backtracker::Flow Backtracker::step_back(const Step& step) {
  if (step.max > at_ && offset_ != 0) return Flow::needs_earlier;
  if (step.min > at_) return Flow::fail;
  start_behind(step_, at_ - std::min<std::size_t>(step.max, at_), at_ - step.min);
  return Flow::proceed;
}

void Backtracker::start_behind(u32 step, std::size_t at, std::size_t last) {
  if (at < last) push(Frame::Kind::later_start, step, at, last);
  at_ = at;
  step_ = program_.steps[step].next;
}

inline Backtracker::Flow Backtracker::resume(const Frame& frame) {
  switch (frame.kind) {
    case Frame::Kind::other_branch:
      if (remembering_) push(Frame::Kind::failure, frame.step, frame.at);
      break;
    case Frame::Kind::failure:
      note_failure(frame.step, frame.at);
      return Flow::fail;
    case Frame::Kind::old_value:
      registers_[frame.step] = frame.at;
      return Flow::fail;
    case Frame::Kind::shorter_run:
      note_failure(frame.step, frame.at);
      return shorten(frame.step, frame.bound, frame.at, true);
    case Frame::Kind::longer_run:
      note_failure(frame.step, frame.at);
      return lengthen(frame.step, frame.at, frame.bound, true);
    case Frame::Kind::later_start:
      start_behind(frame.step, frame.at + 1, frame.bound);
      return Flow::proceed;
    case Frame::Kind::entry:
      if (program_.steps[frame.step].op != Op::enter_negated) return Flow::fail;
      break;
  }
  at_ = frame.at;
  return go(program_.steps[frame.step].other);
}

// For a run, it is what follows that has failed at `at`.
inline void Backtracker::note_failure(u32 step, std::size_t at) {
  if (!remembering_) return;
  const Step& failed = program_.steps[step];
  if (failed.memorable && !turn_is_empty(failed, at)) failures_.add(step, at);
}

}  // namespace statelane::scan::greedy
