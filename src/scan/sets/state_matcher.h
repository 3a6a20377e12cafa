// Takes a stream's partial matches of one rule across a text, from NFA states at the floor to NFA
// states at the anchor, without walking the bytes.
//
// The set matcher knows at which offsets each step of a rule is entered. A match that entered
// `[a-z]{8}` three bytes before the anchor, and found letters there, is in that step's third state.
// In the other direction, that state at the floor lets the step end five letters after the floor.
// So an open `.*` costs one vector search a write, and `.{1000}` one number for each match in it.
//
// Invariant: a step whose first state is `base` owns the states after base up to base + states, in
// the numbering of automata::build_nfa(). Each is the state that follows a consumed byte.
#pragma once

#include <vector>

#include "scan/sets/set_matcher.h"

namespace statelane::scan {

class StateMatcher {
 public:
  explicit StateMatcher(SetMatcher& matcher) : matcher_(matcher) {}

  // Runs the first `nodes` children of the tree's root, or with 0 the whole tree, which has no
  // UTF-8 class. Matches come from `starts`, and from the ascending states `at_floor`. Returns
  // their ends, and leaves their states in at_anchor(). The set matcher has begun on the same tree.
  [[nodiscard]] Offsets run(const Pass& pass, const StepTree& tree, u32 nodes, Offsets starts,
                            std::span<const u32> at_floor);
  // In no order and with repeats.
  [[nodiscard]] std::span<const u32> at_anchor() const noexcept { return at_anchor_; }

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(at_anchor_); }

 private:
  [[nodiscard]] bool has_states_up_to(u32 last) const noexcept {
    return !at_floor_.empty() && at_floor_.front() <= last;
  }
  [[nodiscard]] u32 states_of(const Step& step) const noexcept { return states_[&step - steps_]; }
  [[nodiscard]] std::span<const u32> take_states(const Step& step, u32 base) noexcept;

  Offsets step(const Step& step, u32 base, Offsets in);
  Offsets text(const Step& step, u32 base, Offsets in);
  Offsets run_of_class(const Step& step, u32 base, Offsets in);
  void note_run_at_anchor(const Step& step, u32 base, Offsets in);
  Offsets sequence(std::span<const Step> steps, u32 base, Offsets in);
  Offsets choice(const Step& step, u32 base, Offsets in);
  Offsets loop(const Step& step, u32 base, Offsets in);

  SetMatcher& matcher_;
  const Pass* pass_ = nullptr;
  const Step* steps_ = nullptr;
  const u32* states_ = nullptr;
  std::span<const u32> at_floor_;  // those that no step has taken yet
  std::vector<u32> at_anchor_;
};

}  // namespace statelane::scan
