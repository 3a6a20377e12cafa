// Runs a rule over a set of text offsets at once. Each step maps the offsets reached so far to
// those reached after it, so `[^\n]{1,1000}` is one vector search, and nothing is built while
// scanning. Backward, the same steps map ends to starts.
//
// Complications:
// - Most sets are one offset. Those go through narrow steps in a register.
// - Loops over groups, and look-around, can take more than linear time. Work is counted, and past
//   its allowance the matcher gives up: its results are then meaningless.
// - In a stream the text may go on. A result holds only what is certain, and touched_end() says
//   whether more bytes could have added to it.
#pragma once

#include <utility>

#include "scan/pass/offsets.h"
#include "scan/pass/pass.h"
#include "scan/sets/step_tree.h"

namespace statelane::scan {

// Whether `text`, from the database, is at `at`.
[[nodiscard]] bool same_text(const u8* at, Bytes text, bool caseless) noexcept;

// Each function leaves its result on top of the stack, and its input as it was.
class SetMatcher {
 public:
  explicit SetMatcher(const Kernels& kernels) : kernels_(kernels) {}

  // A unit of work is a step over one interval or one vector of text: some 5 to 10 cycles.
  void begin(const Pass& pass, const StepTree& tree, u64 allowance) noexcept {
    pass_ = &pass;
    text_ = pass.text();
    size_ = pass.size();
    floor_ = pass.floor;
    steps_ = tree.steps.data();
    guards_ = tree.guards.data();
    allowance_ = allowance;
    work_ = 0;
    touched_ = false;
    stack_.reset();
  }

  // The ends of the rule's matches that pass the start of `site` at one of the offsets,
  [[nodiscard]] Offsets ends_from(const Step& site, Offsets at);
  // and the starts from which the rule gets there.
  [[nodiscard]] Offsets starts_of(const Step& site, Offsets at);
  // The starts from which `whole` gets to one of the offsets.
  [[nodiscard]] Offsets starts_before(const Step& whole, Offsets at);

  // The ends of one step's matches that start at the offsets.
  [[nodiscard]] Offsets after(const Step& one, Offsets at);
  // Where the members of a run's class end, going from `at` to no further than `limit`.
  [[nodiscard]] u64 reach(const Step& step, u64 at, u64 limit) noexcept {
    if (step.everything) return limit;
    if (at >= limit || !step.test.has(text_[at])) return std::min(at, limit);
    const u64 count = kernels_.span(step.test, text_ + at, limit - at, pass_->readable - at);
    work_ += 2 + count / 64;
    return at + count;
  }
  [[nodiscard]] u64 reach_back(const Step& step, u64 at, u64 limit) noexcept {
    if (step.everything) return limit;
    if (at <= limit || !step.test.has(text_[at - 1])) return std::max(at, limit);
    const u64 count = kernels_.span_back(step.test, text_ + at, at - limit, at + pass_->lead);
    work_ += 2 + count / 64;
    return at - count;
  }
  [[nodiscard]] static u64 most(const Step& step) noexcept {
    return step.max == syntax::kUnbounded ? u64{1} << 62 : step.max;
  }

  [[nodiscard]] OffsetStack& stack() noexcept { return stack_; }
  [[nodiscard]] const OffsetStack& stack() const noexcept { return stack_; }
  [[nodiscard]] u64 work() const noexcept { return work_; }
  void charge(u64 work) noexcept { work_ += work; }
  [[nodiscard]] bool gave_up() const noexcept { return work_ > allowance_ || stack_.overflowed(); }
  [[nodiscard]] bool touched_end() const noexcept { return touched_; }
  [[nodiscard]] bool take_touched_end() noexcept { return std::exchange(touched_, false); }
  void set_touched_end(bool touched) noexcept { touched_ = touched; }

 private:
  static constexpr u64 kFailed = ~u64{0};
  static constexpr u64 kSeveral = kFailed - 1;

  // The structure of the tree, in set_matcher.cpp.
  template <bool kBack>
  Offsets step(const Step& step, Offsets in);
  template <bool kBack>
  Offsets sequence(const Step* first, const Step* end, Offsets in);
  template <bool kBack>
  u64 walk(const Step*& first, const Step*& end, u64 at);
  template <bool kBack>
  Offsets choice(const Step& step, Offsets in);
  template <bool kBack>
  Offsets loop(const Step& step, u32 min, u32 max, Offsets in);
  template <bool kBack>
  [[nodiscard]] unsigned open_branches(const Step& step, u32 first, u64 at) const noexcept;
  template <bool kBack>
  [[nodiscard]] unsigned open_branches(const Step& step, u32 first, Offsets in) const noexcept;
  template <bool kBack>
  u64 past(const Step& step, u64 at);
  template <bool kBack>
  u64 past_run(const Step& step, u64 at);
  template <bool kBack>
  u64 past_group(const Step& step, u64 at);
  template <bool kBack>
  u64 past_choice(const Step& step, u64 at);
  template <bool kBack>
  u64 past_loop(const Step& step, u64 at);
  Offsets look(const Step& step, Offsets in);
  bool look_holds(const Step& step, u64 at);

  // Its leaves, in set_matcher_leaves.cpp.
  [[nodiscard]] bool text_at(const Step& step, u64 at) noexcept {
    if (at + step.count > size_ || at + 16 > pass_->readable) [[unlikely]] {
      return text_near_end(step, at);
    }
    const Step::Head& head = step.head;
    const u64 differences = ((load<u64>(text_ + at) ^ head.bytes[0]) & head.care[0]) |
                            ((load<u64>(text_ + at + 8) ^ head.bytes[1]) & head.care[1]);
    return differences == 0 && (step.count <= 16 || text_near_end(step, at));
  }
  [[nodiscard]] bool assertion_at(const Step& step, u64 at) noexcept {
    const auto truth = pass_->subject.check(static_cast<syntax::Assertion>(step.mode), at);
    if (truth == simulate::Truth::unknown) [[unlikely]]
      touched_ = true;
    return truth == simulate::Truth::yes;
  }

  bool text_near_end(const Step& step, u64 at) noexcept;
  Offsets text(const Step& step, Offsets in, bool backward);
  void search_text(const Step& step, Interval starts, u64 shift, const Interval* out);
  Offsets run(const Step& step, Offsets in);
  Offsets run_back(const Step& step, Offsets in);
  template <class Visit>
  void for_each_stretch(const Step& step, u64 from, u64 to, Visit visit);
  Offsets assertion(const Step& step, Offsets in);
  u64 add_word_boundaries(Interval in, const Interval* out);
  void assertion_between(const Step& step, Interval in, const Interval* out);
  Offsets characters(const Step& step, Offsets in, bool backward);
  u64 past_character(const Step& step, u64 at, bool backward);
  Offsets one_character(const Step& step, Offsets in, bool backward);
  Offsets some_characters(const Step& step, Offsets in, bool backward);

  const Kernels& kernels_;
  OffsetStack stack_;
  const Pass* pass_ = nullptr;
  const u8* text_ = nullptr;
  u64 size_ = 0;
  u64 floor_ = 0;  // nothing before it is consumed
  const Step* steps_ = nullptr;
  const Guard* guards_ = nullptr;
  u64 allowance_ = 0;
  u64 work_ = 0;
  bool touched_ = false;
};

}  // namespace statelane::scan
