// The stage that takes a stream's partial matches across a pass. It goes on with those that began
// before the floor, and at the end works out which are under way at the anchor.
//
// A rule costs time here only if it has shown a sign of matching: it has carried states, a hit
// whose match is still open, or a Prefix that may be. The state matcher does the work, and an
// automaton takes the rules that need starts or have UTF-8 classes.
#pragma once

#include <vector>

#include "scan/fallback/automata.h"
#include "scan/plan/plan.h"
#include "scan/sets/rule_trees.h"
#include "scan/sets/state_matcher.h"
#include "scan/stream/notes.h"
#include "scan/stream/shared_states.h"

namespace statelane::scan {

class Carrier {
 public:
  Carrier(const Kernels& kernels, const Tuning& tuning, SetMatcher& matcher, RuleTrees& trees,
          Automata& automata, Outputs& out)
      : kernels_(kernels),
        walks_all_(tuning.walks_all()),
        matcher_(matcher),
        states_(matcher),
        trees_(trees),
        automata_(automata),
        out_(out) {}

  // Gives every shared state of the notes to each rule that has it.
  void stop_sharing(Image image, Notes& notes);
  // Moves the states that lie in the plan's shared prefixes to the notes' shared ones.
  void share(const Plan& plan, Notes& notes);

  // These two add the ends of carried matches to the outputs, and return the states that an
  // automaton must go on with. The first takes the notes' own states, and throws FormatError.
  [[nodiscard]] std::span<const Carried> resume(const Pass& pass, const Notes& notes);
  // The second takes the shared states of the rules that the outputs list as continued.
  [[nodiscard]] std::span<const Carried> continue_rules(const Pass& pass, const Plan& plan,
                                                        const Notes& notes);

  // Adds to the outputs the states at the anchor of the matches that start in this text, and moves
  // the notes' shared states there.
  void carry(const Pass& pass, const Plan& plan, std::span<const u32> withheld, Notes& notes);
  // The first offset from the floor on where a match of an exact rule may be under way.
  [[nodiscard]] std::size_t first_open_start(const Pass& pass);

  [[nodiscard]] std::size_t memory() const noexcept {
    return hits_.memory() + states_.memory() + shared_states_.memory() +
           memory_of(at_floor_, unfinished_, continued_in_, next_shared_, asked_, threads_);
  }

 private:
  // A prefix that may be open, and the last offset at which a match of it can have started.
  struct Question {
    u32 prefix;
    u64 last_start;

    friend auto operator<=>(const Question&, const Question&) = default;
  };

  [[nodiscard]] bool suits_sets(const Pass& pass, u32 rule);
  [[nodiscard]] Offsets run_sets(const Pass& pass, u32 rule, u32 nodes, Interval starts);
  [[nodiscard]] bool may_go_on(const Pass& pass, u32 rule, Offsets ends) const noexcept;
  void resume_rule(const Pass& pass, u32 rule, std::span<const Carried> states);

  [[nodiscard]] std::size_t first_possible_start(const Pass& pass, u32 rule);
  [[nodiscard]] bool stays_open(const Pass& pass, u32 rule, Interval starts, u32 wait);
  void carry_rule(const Pass& pass, u32 rule, Interval starts);
  [[nodiscard]] bool is_settled_by_late_starts(const Pass& pass, const Prefix& prefix,
                                               Interval starts);
  void carry_shared(const Pass& pass, const Prefix& prefix, Interval starts,
                    std::span<const Carried> states);
  void ask_prefixes(const Pass& pass, const Plan& plan, const Notes& notes);

  const Kernels& kernels_;
  bool walks_all_;
  SetMatcher& matcher_;
  StateMatcher states_;
  RuleTrees& trees_;
  Automata& automata_;
  Outputs& out_;
  SharedStates shared_states_;
  std::vector<u32> at_floor_;
  std::vector<Carried> unfinished_;
  std::vector<u64> continued_in_;  // by rule, the serial of the last pass that continued it
  std::vector<Carried> next_shared_;
  std::vector<Question> asked_;
  Hits hits_;
  Threads threads_;
};

}  // namespace statelane::scan
