// Resolves regions, the candidates of rules whose matches vary in length (candidates.h).
//
// Each region is searched with the backtracking matcher, from the rule's cursor, until no match can
// start in it any more. If an attempt runs into the end of the window, the rule waits: the rest of
// the region is carried over to the next window.
#pragma once

#include "search/overlaps.h"

namespace statelane::search {

class RegionSearch {
 public:
  // What one window's regions are resolved with.
  struct Context {
    const Window& window;
    Carry& carry;
    RuleCursors& cursors;
    ChunkResult& result;
  };

  RegionSearch(const Job& job, scan::Matcher& matcher)
      : job_(job), matcher_(matcher), overlaps_(job), counts_(job.rules.size()) {}

  // Appends the matches to the result, in no particular order.
  void resolve(std::vector<Region>& regions, const Context& context);
  // The same for one more region of that window. Its matches are in order.
  void resolve_region(const Region& region, const Context& context);
  // Adds one match to the result, or only counts it, as the goal asks.
  void accept(u32 rule, scan::Span span, ChunkResult& result);
  // Returns how many matches of the rule were only counted, and starts counting again.
  [[nodiscard]] u64 take_count(u32 rule) noexcept { return std::exchange(counts_[rule], 0); }

 private:
  void find_matches(const Region& region, RuleCursor& state, const Context& context);
  void cut_short(RuleCursor& state, const Context& context);
  void find_sites(const Region& region, u64 length, RuleCursor& state, const Context& context);
  void add_groups(Found& found, Matches& matches);

  const Job& job_;
  scan::Matcher& matcher_;
  Overlaps overlaps_;
  std::vector<u64> counts_;
};

}  // namespace statelane::search
