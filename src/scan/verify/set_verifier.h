// Verifies the hits that flat programs would take too long over. All of a site's hits in a window
// go through the set matcher together, so that they share the work of any long repeat. A rule that
// runs over its budget here too is handed on as an Overrun.
#pragma once

#include <vector>

#include "scan/pass/outputs.h"
#include "scan/pass/tuning.h"
#include "scan/plan/plan.h"
#include "scan/sets/rule_trees.h"
#include "scan/sets/set_matcher.h"

namespace statelane::scan {

class SetVerifier {
 public:
  SetVerifier(const Tuning& tuning, SetMatcher& matcher, RuleTrees& trees, Outputs& out)
      : free_work_(tuning.verify == Tuning::Verify::offset_sets ? u64{1} << 24 : 4096),
        matcher_(matcher),
        trees_(trees),
        out_(out) {}

  void fit(const Plan& plan);

  void clear() noexcept {
    marks_.clear();
    groups_.clear();
  }
  // Notes hits of a site for the next verify().
  void add(u32 site, Interval offsets);
  void verify(const Pass& pass) {
    if (!groups_.empty()) verify_all(pass);
  }
  // Finds the matches that end at these offsets, and their starts. Unless `certain`, some may not.
  void verify_ends(const Pass& pass, u32 rule, Offsets ends, bool certain);

  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(notes_, marks_, groups_, batch_, spans_);
  }

 private:
  struct SiteNotes {
    u32 group = 0;  // its place in groups_, if that group is its own
    bool back_first = false;
  };
  // A site's hits in this window are a linked list of intervals.
  struct Mark {
    Interval offsets;
    u32 next;
  };
  struct Group {
    u32 site;
    u32 first;
    u32 last;
  };
  struct Span {
    Interval ends;
    u64 start;
  };

  void verify_all(const Pass& pass);
  void gather(const Group& group);
  void verify_batch(const Pass& pass, u32 site, Offsets hits);
  void run(const Pass& pass, u32 number, RuleTree& state, Offsets hits);
  template <class Run>
  u64 attempt(const Pass& pass, u32 rule, Run run);
  void mark_open(const Pass& pass, u32 rule, std::size_t from);
  void collect(const Pass& pass, u32 rule, const RuleTree& state, Offsets starts, Offsets ends);
  void find_starts(const Step& root, Offsets starts);
  Offsets claim(const Step& root, Offsets starts, Offsets claimed);

  u64 free_work_;  // what a rule may spend in a pass, besides its share for each byte
  SetMatcher& matcher_;
  RuleTrees& trees_;
  Outputs& out_;
  std::span<const Site> sites_;
  std::vector<SiteNotes> notes_;
  std::vector<Mark> marks_;
  std::vector<Group> groups_;
  std::vector<Interval> batch_;
  std::vector<Span> spans_;
};

}  // namespace statelane::scan
