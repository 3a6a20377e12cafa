// The backtracker's steps over classes. A run holds one frame, however long it is.
#include <algorithm>

#include "scan/greedy/backtracker.h"

namespace statelane::scan::greedy {
namespace {

// About as many bytes as can be passed in the time of one step.
constexpr std::size_t kCoveredPerStep = 8;
constexpr std::size_t kTestedPerStep = 2;

}  // namespace

Backtracker::Flow Backtracker::match_character(const Step& step) {
  const u32 size = program_.classes[step.item].size_at(text_, at_);
  if (size == 0) return lacks_text(step, at_) ? Flow::needs_more : Flow::fail;
  at_ += size;
  return go(step.next);
}

Backtracker::Flow Backtracker::match_run(const Step& step) {
  const bool endless = step.max == syntax::kUnbounded;
  const bool lazy = step.op == Op::lazy_run;
  std::size_t least = at_ + step.min;
  bool full = false;
  if (!lazy && !program_.classes[step.item].wide()) {
    const std::size_t most = endless ? ~std::size_t{0} : at_ + step.max;
    at_ = cover(step, at_, std::min(most, text_.size()));
    full = at_ == most;
  } else if (take(step, step.min)) {
    least = at_;
    if (lazy) return lengthen(step_, at_, endless ? at_ : step.max - step.min, false);
    if (endless) at_ = cover(step, at_, text_.size());
    full = !endless && take(step, step.max - step.min);
  } else {
    least = at_ + 1;
  }
  if (!full && lacks_text(step, at_)) return Flow::needs_more;
  if (at_ < least) return Flow::fail;
  return step.op == Op::possessive_run ? go(step.next) : shorten(step_, least, at_, false);
}

// Where the members from `from` on end, or `limit`. It reads none that it covered last time.
std::size_t Backtracker::cover(const Step& step, std::size_t from, std::size_t limit) {
  const CharClass& members = program_.classes[step.item];
  Stretch& known = runs_[step.other].members;
  const auto skip = [&](std::size_t first, std::size_t last) {
    const std::size_t end = members.skip(text_, first, last);
    spent_ += (end - first) / kCoveredPerStep;
    return end;
  };
  // A look-behind may start within a character.
  if (members.size_at(text_, from) == 0) return from;
  if (from > known.end) known = {from, from};
  if (from < known.first) {
    const std::size_t end = skip(from, std::min(limit, known.first));
    known = {from, end < known.first ? end : known.end};
  }
  known.end = skip(known.end, limit);
  return std::min(known.end, limit);
}

// Moves over as many as `count` members, and returns whether there were that many.
bool Backtracker::take(const Step& step, u32 count) {
  const CharClass& members = program_.classes[step.item];
  u32 taken = 0;
  for (; taken < count; ++taken) {
    const u32 size = members.size_at(text_, at_);
    if (size == 0) break;
    at_ += size;
  }
  spent_ += taken / kTestedPerStep;
  return taken == count;
}

// Goes on from the last end of a greedy run, from `least` to `longest`, that may lead somewhere.
Backtracker::Flow Backtracker::shorten(u32 step, std::size_t least, std::size_t longest,
                                       bool tried) {
  const Step& run = program_.steps[step];
  const ByteSet& opening = program_.opening_of(run.next);
  const bool wide = program_.classes[run.item].wide();
  const Stretch dead = dead_ends(run, least);
  std::size_t end = tried ? longest : longest + 1;
  std::size_t tested = 0;
  bool found = false;
  while (!found && end > least) {
    --end;
    ++tested;
    if (dead.holds(end)) {
      end = std::max(dead.first, least);
    } else if (may_open(opening, end)) {
      const bool inside = wide && end != longest && utf8::is_continuation(text_[end]);
      found = !inside && !has_failed(step, end);
    }
  }
  spent_ += tested / kTestedPerStep;
  note_dead(run, {found ? end + 1 : least, longest + 1});
  if (!found) return Flow::fail;
  if (end > least || remembering_) push(Frame::Kind::shorter_run, step, end, least);
  at_ = end;
  return go(run.next);
}

// Goes on from the first end of a lazy run, from `at` on, that may lead somewhere.
Backtracker::Flow Backtracker::lengthen(u32 step, std::size_t at, std::size_t bound, bool tried) {
  const Step& run = program_.steps[step];
  const ByteSet& opening = program_.opening_of(run.next);
  const CharClass& members = program_.classes[run.item];
  const bool endless = run.max == syntax::kUnbounded;
  const Stretch dead = dead_ends(run, at);
  Flow flow = Flow::fail;
  std::size_t end = at;
  for (; !dead.holds(end); tried = false) {
    if (!tried && may_open(opening, end) && !has_failed(step, end)) {
      push(Frame::Kind::longer_run, step, end, bound);
      flow = go(run.next);
      break;
    }
    if (!endless && bound-- == 0) break;
    const u32 size = members.size_at(text_, end);
    if (size == 0) {
      if (lacks_text(run, end)) flow = Flow::needs_more;
      break;
    }
    end += size;
  }
  spent_ += (end - at) / kTestedPerStep;
  if (flow == Flow::fail && endless) note_dead(run, {bound, end + 1});
  at_ = end;
  return flow;
}

// The stretch says nothing of the middle of a character, where \C may start a run.
Backtracker::Stretch Backtracker::dead_ends(const Step& step, std::size_t from) const noexcept {
  const bool inside = program_.classes[step.item].wide() && from < text_.size() &&
                      utf8::is_continuation(text_[from]);
  return inside ? Stretch{} : runs_[step.other].dead;
}

void Backtracker::note_dead(const Step& step, Stretch ends) {
  if (turn_is_empty(step, ends.first)) ++ends.first;
  if (!step.memorable || ends.first >= ends.end) return;
  Stretch& dead = runs_[step.other].dead;
  const bool touches = ends.first <= dead.end && dead.first <= ends.end;
  dead = touches ? Stretch{std::min(dead.first, ends.first), std::max(dead.end, ends.end)} : ends;
}

// Whether more text could put a member of the step's class at `at`.
bool Backtracker::lacks_text(const Step& step, std::size_t at) const noexcept {
  if (ends_input_) return false;
  const std::size_t left = text_.size() - at;
  if (left == 0) return true;
  return program_.classes[step.item].wide() &&
         left < static_cast<std::size_t>(std::countl_one(text_[at])) && left < 4;
}

}  // namespace statelane::scan::greedy
