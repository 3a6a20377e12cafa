// Resolves hits, the candidates of rules whose matches all have one length (candidates.h).
//
// A hit is a match unless it overlaps the rule's match before it. So all that is needed is one
// offset for each rule, from which it may match again. Word lists give a hit for every few bytes,
// and this is the loop that decides their speed.
#pragma once

#include "search/job.h"
#include "search/window.h"

namespace statelane::search {

class FixedMatches {
 public:
  explicit FixedMatches(const Job& job) : job_(job), tallies_(job.rules.size()) {}

  // Leaves in the window only the hits that are matches, and counts them. `cursors` comes with what
  // the window before left, and is given what this one leaves.
  void select(Window& window, RuleCursors& cursors);
  // Makes `found` the sorted list of those hits.
  void list(const Window& window, std::vector<Found>& found);
  // Returns how many matches the rule has had, and starts counting again.
  [[nodiscard]] u64 take_count(u32 rule) noexcept { return std::exchange(tallies_[rule].count, 0); }

 private:
  // All that a hit touches, in one cache line.
  struct Tally {
    u64 free_from = 0;  // where the next match may start, plus `bias_`
    u64 count = 0;
  };

  template <bool kOverlapping>
  void drop_overlaps(std::vector<Hit>& hits);
  void save_cursors(const Window& window, RuleCursors& cursors) const;

  const Job& job_;
  std::vector<Tally> tallies_;
  // Raising it past every `free_from` resets them all at once, however many rules there are.
  u64 bias_ = 0;
  std::vector<u32> positions_;
};

}  // namespace statelane::search
