// Runs a flat program from one offset of the text. The simple idea is a backtracking matcher:
// follow the instructions, push the other way at each fork, and pop one when an instruction fails.
//
// Complications:
// - A repeat of a byte class does not try each length. One vector gives the length of the run and
//   the offsets within it at which the continuation can begin, and only those are tried.
// - Backtracking can take exponential time. Each instruction burns fuel, and without fuel the run
//   gives up. The memo of a search keeps the usual cases, such as `a.*b.*c`, linear.
// - One body serves both directions. A position is an offset forward and a negated offset backward.
// - In a stream the text may go on. A result holds only what is certain, and `touched_end` says
//   that some path ran into the end.
#if defined(STATELANE_PROGRAMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STATELANE_PROGRAMS_INL_H
#undef STATELANE_PROGRAMS_INL_H
#else
#define STATELANE_PROGRAMS_INL_H
#endif

#include "scan/kernels/lists-inl.h"
#include "syntax/facts.h"

HWY_BEFORE_NAMESPACE();
namespace statelane::scan::HWY_NAMESPACE {

using Position = std::int64_t;

// The text as one direction sees it. In a mask of lanes, the first offset is the lowest bit forward
// and the highest backward.
template <bool kBack>
struct Direction {
  static constexpr auto kStep = static_cast<Position>(kLanes);
  // A vector is read together with the columns that follow it.
  static constexpr Position kReach = kStep + Search::kColumns - 1;
  using Spare = std::array<u8, kReach>;

  static HWY_INLINE u8 byte(const u8* text, Position at) {
    return kBack ? text[-at - 1] : text[at];
  }
  static HWY_INLINE u64 mask(u64 lanes) { return kBack ? lanes << (64 - kLanes) : lanes; }
  static HWY_INLINE Position first_of(u64 mask) {
    return kBack ? std::countl_zero(mask) : std::countr_zero(mask);
  }
  // The first `count` offsets, from 0 to 64.
  static HWY_INLINE u64 leading(Position count) {
    return kBack ? ~low_bits(64 - count) : low_bits(count);
  }
  static HWY_INLINE u64 without_first(u64 mask) {
    return kBack ? mask ^ (u64{1} << 63 >> std::countl_zero(mask)) : mask & (mask - 1);
  }

  // The vector at a position. At the edge of the readable bytes it is a copy in `spare`.
  static HWY_INLINE const u8* vector(const ProgramRun& run, Position at, Spare& spare) {
    if (HWY_UNLIKELY(at + kReach > (kBack ? run.lead : run.readable))) return copy(run, at, spare);
    return run.subject.bytes.data() + (kBack ? -at - kStep : at);
  }
  static HWY_NOINLINE const u8* copy(const ProgramRun& run, Position at, Spare& spare) {
    spare.fill(0);
    const Bytes text = run.subject.bytes;
    const Bytes rest = kBack ? text.first(-at) : text.subspan(at);
    const std::size_t count = std::min(rest.size(), spare.size());
    const Bytes some = kBack ? rest.last(count) : rest.first(count);
    std::copy(some.begin(), some.end(), kBack ? spare.end() - count : spare.begin());
    return spare.data() + (kBack ? kReach - kStep : 0);
  }

  // The offsets of the vector at which a search's continuation may begin.
  static HWY_INLINE u64 candidates(const Search& search, const u8* vector) {
    const u64 first = ClassBlock(search.first).bits(vector);
    if (!search.has_nibbles) return mask(first);
    Vector buckets = splat(0xFF);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Search::kColumns; ++k) {
      const Vector bytes = fetch(kBack ? vector - k : vector + k);
      buckets = buckets & look_up(table_of(search.nibbles[2 * k].data()), bytes & splat(15)) &
                look_up(table_of(search.nibbles[2 * k + 1].data()), high_nibbles(bytes));
    }
    return mask(first & nonzero_bits(buckets));
  }
};

template <bool kBack>
HWY_NOINLINE bool run_program(ProgramRun& run, u32 instruction, u64 at, ProgramRun::Goal goal);

// Whether the text has the first bytes of a text instruction in the `room` that is left.
template <bool kBack>
HWY_NOINLINE bool has_text_at_edge(const Instruction& what, const u8* text, Position at,
                                   Position room) {
  for (Position i = 0; i < std::min<Position>(what.size, room); ++i) {
    const auto shift = static_cast<unsigned>(8 * (kBack ? 7 - i : i));
    const u64 byte = u64{Direction<kBack>::byte(text, at + i)} << shift;
    if (((byte ^ what.text.bytes) & what.text.care & u64{0xFF} << shift) != 0) return false;
  }
  return true;
}

// The size of the character next to an offset if it is in the class, else 0.
template <bool kBack>
HWY_NOINLINE Position character_size(ProgramRun& run, const Instruction& what, u64 at) {
  const Bytes text = run.subject.bytes;
  const std::span ranges(run.ranges + what.character.first_range, what.character.ranges);
  const utf8::Character found = kBack ? utf8::decode_before(text, at) : utf8::decode(text, at);
  if (found.size == 0 && !kBack && text.size() - at < 4) run.touched_end |= run.subject.open;
  return found.size != 0 && syntax::contains(ranges, found.code) ? found.size : 0;
}

// A look-around runs its body as a program of its own, above the caller's frames.
inline HWY_NOINLINE bool look_holds(ProgramRun& run, const Instruction& look, u64 at, Frame* top) {
  ProgramRun inner = run;
  inner.stack = {top, run.stack.data() + run.stack.size()};
  inner.floor = 0;
  inner.bound = ProgramRun::kNoBound;
  inner.touched_end = false;
  const bool found = (look.size & syntax::kBehind) != 0
                         ? run_program<true>(inner, look.body, at, ProgramRun::Goal::any)
                         : run_program<false>(inner, look.body, at, ProgramRun::Goal::any);
  const bool unknown = !found && inner.touched_end;
  run.fuel = inner.fuel;
  run.touched_end |= unknown;
  return !unknown && found != ((look.size & syntax::kNegated) != 0);
}

template <bool kBack>
class Interpreter {
 public:
  using Way = Direction<kBack>;
  using Goal = ProgramRun::Goal;
  using Op = Instruction::Op;

  HWY_INLINE Interpreter(ProgramRun& run, Goal goal, typename Way::Spare& spare)
      : run_(run),
        spare_(spare),
        text_(run.subject.bytes.data()),
        limit_(kBack ? -run.floor : static_cast<Position>(run.subject.size())),
        fuel_(run.fuel),
        top_(run.stack.data()),
        goal_(goal) {}

  HWY_INLINE bool explore(u32 instruction, Position at) {
    next_ = instruction;
    at_ = at;
    while (step() || backtrack()) {
    }
    run_.fuel = fuel_;
    return accepted_;
  }

 private:
  // Runs one instruction. Returns false if this path has ended.
  HWY_INLINE bool step() {
    const u32 number = next_;
    const Instruction& what = run_.instructions[number];
    next_ = what.next;
    --fuel_;
    switch (what.op) {
      case Op::fail:
        return false;
      case Op::accept:
        return accept(at_, at_);
      case Op::text:
        return text(what);
      case Op::byte:
        return HWY_LIKELY(at_ < limit_) ? is_member(what.run.members, at_++) : touch_end();
      case Op::optional:
        if (HWY_UNLIKELY(at_ >= limit_)) return !touch_end();
        at_ += Position{is_member(what.run.members, at_)};
        return true;
      case Op::span:
        return span(what.run, what.run.max);
      case Op::last_span:
        return last_span(what.run);
      case Op::search:
        return enter_search(number, what.run);
      case Op::fork:
        return fork(what.fork);
      case Op::table:
        return table(what);
      case Op::assertion:
        return assertion(what);
      case Op::look:
        return look(what);
      case Op::character:
        return character(what);
    }
    __builtin_unreachable();
  }

  // Takes up the next way that is left. Returns false if there is none.
  HWY_INLINE bool backtrack() {
    while (top_ != run_.stack.data() && fuel_ >= 0) {
      Frame& frame = *--top_;
      if (frame.position >= run_.bound) continue;
      if (frame.is_search) {
        if (take_candidate(frame)) return true;
        continue;
      }
      next_ = frame.instruction;
      at_ = frame.position;
      return true;
    }
    return false;
  }

  [[nodiscard]] HWY_INLINE u64 offset() const { return kBack ? -at_ : at_; }
  [[nodiscard]] HWY_INLINE bool is_member(u32 set, Position at) const {
    return run_.classes[set].set.has(Way::byte(text_, at));
  }
  [[nodiscard]] HWY_INLINE bool may_go_on() const { return !kBack && run_.subject.open; }
  // The path needs a byte that the text lacks. Returns false.
  HWY_INLINE bool touch_end() {
    if (!kBack) run_.touched_end |= run_.subject.open;
    return false;
  }
  HWY_INLINE bool has_room() {
    if (HWY_UNLIKELY(top_ == run_.stack.data() + run_.stack.size())) fuel_ = -1;
    return fuel_ >= 0;
  }

  // Every position from `first` to `last` accepts. Returns false, as the path has ended.
  HWY_INLINE bool accept(Position first, Position last) {
    if (first >= run_.bound) return false;
    if (goal_ == Goal::nearest) {
      run_.result = run_.bound = first;
    } else if (goal_ == Goal::any) {
      run_.result = first;
      if (kBack) note_acceptance();
      top_ = run_.stack.data();
    } else if (goal_ == Goal::furthest) {
      run_.result = accepted_ ? std::max(run_.result, last) : last;
    } else if (HWY_LIKELY(run_.count < run_.found.size())) {
      last = std::min(last, run_.bound - 1);
      run_.found[run_.count++] = {static_cast<u64>(first), static_cast<u64>(last)};
      fuel_ -= (last - first) / 16;
    } else {
      fuel_ = -1;
    }
    accepted_ = true;
    return false;
  }

  // The searches on the stack are those that the accepted path went through.
  HWY_INLINE void note_acceptance() {
    for (const Frame* frame = run_.stack.data(); frame != top_; ++frame) {
      if (!frame->is_search) continue;
      Search& search = run_.searches[run_.instructions[frame->instruction].run.search];
      if (search.has_memo) search.memo = {run_.epoch, frame->entered, frame->entered, at_, true};
    }
  }

  HWY_INLINE bool text(const Instruction& what) {
    const Position at = at_;
    at_ += what.size;
    if (HWY_LIKELY(at_ <= limit_ && at + 8 <= (kBack ? run_.lead : run_.readable))) {
      const u64 bytes = load<u64>(kBack ? text_ - at - 8 : text_ + at);
      return ((bytes ^ what.text.bytes) & what.text.care) == 0;
    }
    if (at_ > limit_ && !may_go_on()) return false;
    if (!has_text_at_edge<kBack>(what, text_, at, limit_ - at)) return false;
    return at_ <= limit_ || touch_end();
  }

  // Where the members that begin at `from` end, or `last` if that comes first.
  HWY_INLINE Position end_of_members(u32 set, Position from, Position last) {
    if (set == ByteClass::kAll) return last;
    const ClassBlock members(run_.classes[set].test);
    for (;; from += Way::kStep, --fuel_) {
      const u64 others = Way::mask(members.bits(Way::vector(run_, from, spare_)) ^ kLaneBits);
      if (others != 0) return std::min(last, from + Way::first_of(others));
      if (from + Way::kStep >= last) return last;
    }
  }

  [[nodiscard]] static HWY_INLINE Position most(u32 max) {
    return max == syntax::kUnbounded ? ProgramRun::kNoBound : Position{max};
  }
  [[nodiscard]] HWY_INLINE Position last_of(u32 max) const {
    return std::min(limit_, at_ + most(max));
  }

  HWY_INLINE bool span(const Instruction::Run& run, u32 max) {
    const Position first = at_;
    if (limit_ - first < run.min && !may_go_on()) return false;
    at_ = end_of_members(run.members, first, last_of(max));
    if (at_ == limit_ && at_ - first < most(max)) touch_end();
    return at_ - first >= run.min;
  }

  HWY_INLINE bool last_span(const Instruction::Run& run) {
    const Position shortest = at_ + run.min;
    const bool wants_longer = goal_ == Goal::all || goal_ == Goal::furthest;
    const u32 room = std::clamp<Position>(run_.bound - at_, run.min, run.max);
    return span(run, wants_longer ? room : run.min) && accept(shortest, at_);
  }

  HWY_INLINE bool fork(const Instruction::Fork& fork) {
    if (HWY_LIKELY(at_ < limit_)) {
      if (!is_member(fork.other_begins, at_)) return fuel_ >= 0;
      if (!is_member(fork.next_begins, at_)) {
        next_ = fork.other;
        return fuel_ >= 0;
      }
    }
    if (!has_room()) return false;
    top_->instruction = fork.other;
    top_->is_search = false;
    top_->position = at_;
    ++top_;
    return true;
  }

  HWY_INLINE bool table(const Instruction& what) {
    if (HWY_UNLIKELY(at_ + what.size >= limit_)) return touch_end();
    const u32* const table = run_.tables + what.table;
    next_ = table[64 + reinterpret_cast<const u8*>(table)[Way::byte(text_, at_ + what.size)]];
    return next_ != 0 && fuel_ >= 0;
  }

  HWY_INLINE bool assertion(const Instruction& what) {
    const auto truth = run_.subject.check(static_cast<syntax::Assertion>(what.size), offset());
    if (HWY_UNLIKELY(truth == simulate::Truth::unknown)) run_.touched_end = true;
    return truth == simulate::Truth::yes;
  }

  HWY_INLINE bool look(const Instruction& what) {
    run_.fuel = fuel_;
    const bool holds = look_holds(run_, what, offset(), top_);
    fuel_ = run_.fuel;
    return holds && fuel_ >= 0;
  }

  HWY_INLINE bool character(const Instruction& what) {
    if (HWY_UNLIKELY(at_ >= limit_)) return touch_end();
    if (Way::byte(text_, at_) < 0x80) return is_member(what.character.ascii, at_++);
    const Position size = character_size<kBack>(run_, what, offset());
    at_ += size;
    return size != 0 && at_ <= limit_;
  }

  HWY_INLINE bool enter_search(u32 number, const Instruction::Run& run) {
    if (!has_room()) return false;
    Frame& frame = *top_;
    frame = {number, true, false, at_, 0, at_, last_of(run.max)};
    Position first = at_ + run.min;
    Search::Memo& memo = run_.searches[run.search].memo;
    if (memo.epoch == run_.epoch) {
      if (at_ >= memo.entered && at_ <= memo.reached && !memo.accepted) {
        frame.position = std::min(memo.reached, frame.last);
        first = std::max(first, memo.reached + 1);
      } else if (kBack && at_ < memo.entered && run.max == syntax::kUnbounded &&
                 end_of_members(run.members, at_, memo.entered) == memo.entered) {
        // Backward, each later hit enters the stretch of the one before from its near side.
        if (memo.accepted) {
          memo.entered = memo.reached = at_;
          at_ = memo.result;
          return accept(at_, at_);
        }
        frame.last = std::min(frame.last, memo.entered + run.min);
      }
    }
    find_candidates(frame, run, first);
    return take_candidate(frame);
  }

  // Moves the frame to the next vector that has a candidate from `first` on, or ends the members.
  HWY_INLINE void find_candidates(Frame& frame, const Instruction::Run& run, Position first) {
    Search& search = run_.searches[run.search];
    const ClassBlock members(run_.classes[run.members].test);
    const Position last = std::max(frame.position, std::min(frame.last, run_.bound));
    Position at = frame.position;
    if (first - at >= Way::kStep) at = end_of_members(run.members, at, std::min(first, last));
    u64 others = 0;
    u64 candidates = 0;
    for (;; at += Way::kStep, --fuel_) {
      const u8* const vector = Way::vector(run_, at, spare_);
      others = Way::mask(members.bits(vector) ^ kLaneBits);
      candidates = Way::candidates(search, vector);
      if ((others | candidates) != 0 || at + Way::kReach > last) break;
    }
    const Position count = std::min({Way::first_of(others), Way::kStep, last - at});
    const Position reached = at + std::min(count, Way::kStep - 1);
    if (HWY_UNLIKELY(reached + Position{Search::kColumns} > limit_)) {
      // The columns past the end of the text say nothing.
      const Position unsure = may_go_on() ? Search::kColumns - 1 : 0;
      if (search.least_width == 0 || may_go_on())
        candidates |= ~Way::leading(std::clamp<Position>(limit_ - unsure - at, 0, 64));
      if (at + count == limit_ && limit_ - frame.entered < most(run.max)) touch_end();
    }
    frame.position = at;
    frame.goes_on = count == Way::kStep;
    frame.candidates = candidates & Way::leading(reached - at + 1) &
                       ~Way::leading(std::clamp<Position>(first - at, 0, 64));
    if (search.has_memo) search.memo = {run_.epoch, frame.entered, reached};
  }

  // Goes on from the frame's next candidate. The frame lies just above the stack, and is put back
  // if it has more.
  HWY_INLINE bool take_candidate(Frame& frame) {
    const Instruction& what = run_.instructions[frame.instruction];
    while (frame.candidates == 0) {
      if (!frame.goes_on || --fuel_ < 0) return false;
      frame.position += Way::kStep;
      find_candidates(frame, what.run, frame.entered + what.run.min);
    }
    at_ = frame.position + Way::first_of(frame.candidates);
    // In a stream, a path that is too long for the text must still find that it touches the end.
    const Position needed = run_.bound > limit_ ? 0 : run_.searches[what.run.search].least_width;
    if (at_ + needed >= run_.bound) return false;
    next_ = what.next;
    frame.candidates = Way::without_first(frame.candidates);
    // note_acceptance() needs every backward search on the stack.
    top_ += Position{kBack || frame.candidates != 0 || frame.goes_on};
    return true;
  }

  ProgramRun& run_;
  typename Way::Spare& spare_;
  const u8* text_;
  Position limit_;  // no byte is consumed from here on
  Position fuel_;
  Frame* top_;
  Goal goal_;
  u32 next_ = 0;
  Position at_ = 0;
  bool accepted_ = false;
};

template <bool kBack>
HWY_NOINLINE bool run_program(ProgramRun& run, u32 instruction, u64 at, ProgramRun::Goal goal) {
  typename Direction<kBack>::Spare spare;
  const auto position = static_cast<Position>(at);
  return Interpreter<kBack>(run, goal, spare).explore(instruction, kBack ? -position : position);
}

}  // namespace statelane::scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
