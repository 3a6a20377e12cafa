// Turns a scan's regions, which come by their ends, into greedy matches in the order of their
// starts. Regions are sorted and opened one by one; each rule with an open region has its next
// match waiting in a heap.
//
// So a Finder holds no list of matches, reads groups where the matcher left them, and searches no
// further than a callback that stops. The command needs the opposite, a sorted list for each window
// that another thread can format, and has search/resolver.h for that. Both use the same Matcher.
#pragma once

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "scan/greedy/matcher.h"
#include "statelane/finder.h"

namespace statelane::scan {

class Collector {
 public:
  // `forward` lists the rules that are searched forward; no scan reports them.
  Collector(const Database& database, const std::vector<u32>& forward);

  void begin(std::string_view block, detail::FoundSink sink);
  // What a scan reported for the rule's locator.
  void add_region(u32 rule, u64 start, u64 end);
  // A match that needs no search.
  void add_match(u32 rule, u64 start, u64 end) { regions_.push_back({start, end, rule, true}); }
  // Reports the matches that start before `horizon`. Nothing added later may start before it.
  Next report_before(u64 horizon);
  [[nodiscard]] std::size_t backlog() const noexcept { return regions_.size(); }
  // A rule that reached the work limit in this block.
  [[nodiscard]] std::optional<u32> limited() const noexcept { return limited_; }

  // Of the match being reported.
  [[nodiscard]] std::optional<Group> group(u32 rule, std::size_t number) const noexcept;
  [[nodiscard]] std::span<const syntax::GroupName> names(u32 rule) { return matcher_.names(rule); }

 private:
  using Place = std::pair<u64, u32>;  // a start and a rule

  struct Region {
    u64 start;
    u64 end;
    u32 rule;
    bool is_match;

    [[nodiscard]] Place place() const noexcept { return {start, rule}; }
  };

  struct Progress {
    u64 block = 0;  // the one that the rest is about
    Cursor cursor;
    u64 last_start = 0;      // of the regions opened so far
    std::size_t region = 0;  // where its latest may still be in `regions_`
    bool waiting = false;
  };

  Progress& progress_of(u32 rule) noexcept;
  void open(const Region& region);
  void search(u32 rule);
  Next report_waiting(Place before);
  Next report(u32 rule, Span match, std::size_t groups, u32 distance = 0);
  [[nodiscard]] Group group_at(Span span) const noexcept;

  Matcher matcher_;
  std::vector<u32> forward_;
  std::vector<u32> ids_;
  std::vector<Progress> progress_;
  std::vector<Region> regions_;
  std::vector<Place> waiting_;  // a heap, with the least on top

  u64 blocks_ = 0;
  std::string_view block_;
  detail::FoundSink sink_;
  std::optional<u32> limited_;
};

}  // namespace statelane::scan
