// Decides which of a rule's matches are reported where they overlap.
//
// Usually the search goes on from the end of each match. To find overlapping matches it goes on
// from one byte after the start instead. With `AC+A|C` on ACCACA:
//
//   Overlap::none        ACCA, C
//   Overlap::all         ACCA, C, C, ACA, C      one match for each offset at which one starts
//   Overlap::outermost   ACCA, ACA, C            the default in sequences
//
// The last leaves out a match that lies within an earlier one, so that `N+` reports a gap in a
// genome once, and not once for each base. It keeps every match that Overlap::none has.
#pragma once

#include "search/job.h"
#include "search/window.h"
#include "syntax/forest.h"

namespace statelane::search {

class Overlaps {
 public:
  explicit Overlaps(const Job& job) : job_(job) {}

  // If not 0, the rule allows mismatches and all its matches have this length. Then every offset
  // where it matches is a site, and not only the best of those that overlap.
  [[nodiscard]] u64 site_length(u32 rule) {
    return job_.overlap == Overlap::none ? 0 : policy_of(rule).site_length;
  }
  // The matcher has found `match`, and has put the cursor at its end. This moves the cursor to
  // where the search goes on, and returns whether to report the match.
  [[nodiscard]] bool admit(RuleCursor& state, scan::Span match) {
    return job_.overlap == Overlap::none || admit_overlapping(state, match);
  }
  // Whether no further match that ends within the region would be reported.
  [[nodiscard]] bool is_exhausted(const RuleCursor& state, const Region& region) {
    return state.disjoint_end > region.end ||
           (state.disjoint_end != 0 && state.disjoint_end == region.end &&
            !policy_of(state.rule).may_be_empty);
  }

 private:
  struct Policy {
    bool overlaps = false;
    bool may_be_empty = false;
    u64 site_length = 0;
  };

  [[nodiscard]] bool admit_overlapping(RuleCursor& state, scan::Span match);
  [[nodiscard]] const Policy& policy_of(u32 rule);

  const Job& job_;
  std::vector<std::optional<Policy>> policies_;  // each is worked out when it is first needed
  syntax::Forest forest_;
};

}  // namespace statelane::search
