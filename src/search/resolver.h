// Turns the candidates of a window into the matches that PCRE2 would find, in order.
//
// A rule's matches usually do not overlap, so each depends on where the one before it ended. That
// offset is the rule's cursor. The resolver brings the cursors in from the window before, has hits
// (fixed_matches.h) and regions (region_search.h) resolved, merges their matches, and holds back
// those that an undecided match may still come before.
#pragma once

#include "search/fixed_matches.h"
#include "search/region_search.h"

namespace statelane::search {

// One for each thread.
class Resolver {
 public:
  Resolver(const Job& job, scan::Matcher& matcher)
      : job_(job),
        matcher_(matcher),
        cursors_(job.rules.size()),
        fixed_(job),
        regions_(job, matcher) {}

  // Finds the matches that start before the window's horizon, and brings `carry` up to there.
  // Returns the offset before which `result` has all matches: the horizon, unless a rule has to
  // wait for more text.
  u64 resolve(Window& window, Carry& carry, ChunkResult& result);
  // With Goal::counts, returns how many matches the rule has had, and starts counting again.
  [[nodiscard]] u64 take_count(u32 rule) noexcept {
    return fixed_.take_count(rule) + regions_.take_count(rule);
  }

 private:
  void drop_parts_of_words(std::vector<Hit>& hits, const scan::Excerpt& text);
  void resolve_ends(const Window& window, ChunkResult& result);
  void resolve_matches(Window& window, Carry& carry, ChunkResult& result);
  void merge_from(std::ptrdiff_t index, std::vector<Found>& found);

  const Job& job_;
  scan::Matcher& matcher_;
  RuleCursors cursors_;
  FixedMatches fixed_;
  RegionSearch regions_;
  std::vector<Found> scratch_;
};

}  // namespace statelane::search
