// Turns a part's candidates into matches: one thread's half of the work after the engine.
//
// A rule's matches do not overlap, so each depends on where the one before it ended. That place is
// the rule's cursor. A hit at or after the cursor is a match; a region is searched from the cursor.
#pragma once

#include "search/job.h"
#include "search/part.h"

namespace statelane::search {

class Resolver {
 public:
  Resolver(const Job& job, scan::Matcher& matcher);

  // Finds the matches that start before the part's horizon, and brings `carry` up to there. Returns
  // the offset up to which the part's matches are complete: the horizon, unless a rule has to wait
  // for more text.
  u64 resolve(Part& part, Carry& carry);
  // With Goal::counts, matches are only counted.
  [[nodiscard]] u64 count(u32 rule) const noexcept { return tallies_[rule].count; }

 private:
  // All that a hit touches. Raising `bias_` resets every `free_from` at once.
  struct Tally {
    u64 free_from = 0;  // the cursor, plus the bias
    u64 count = 0;
  };

  struct Search {
    u32 rule = 0;
    scan::Cursor cursor;
    bool waits = false;  // for more text
  };

  void resolve_ends(Part& part);
  void resolve_hits(Part& part, std::vector<Hit>& hits);
  void list_hits(Part& part);
  void resolve_regions(Part& part, Carry& carry);
  void face_lost_text(Part& part, Carry& carry);
  void resolve_region(Part& part, Carry& carry, const Region& region);
  void accept(Part& part, u32 rule, scan::Span span);
  void add_groups(Part& part, Found& found);
  void load_cursors(const Carry& carry);
  void store_cursors(const Part& part, Carry& carry);
  [[nodiscard]] Search& search_of(u32 rule);

  const Job& job_;
  scan::Matcher& matcher_;
  std::vector<Tally> tallies_;
  u64 bias_ = 0;
  std::vector<Search> searches_;  // of the rules that were met in this part
  std::vector<u32> search_index_;
  std::vector<Found> scratch_;
  std::vector<u32> places_;
};

}  // namespace statelane::search
