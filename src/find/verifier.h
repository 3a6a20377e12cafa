// Finds the matches of a rule set in one document, given where they may start.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "find/document_text.h"
#include "scan/approximate/reach.h"
#include "search/overlaps.h"
#include "statelane/scanner.h"

namespace statelane::find {

struct PatternMatch {
  scan::Span span;
  u32 rule = 0;
  std::optional<u32> distance;  // if the rule allows errors
};

// Either add_candidate() or scan_all() tells where the matches may be. report() then finds them,
// and leaves the verifier ready for the next document.
class Verifier {
 public:
  Verifier(const search::Job& job, DocumentText& text);

  // A match of the rule may cover this offset. For each rule, offsets ascend.
  void add_candidate(u32 rule, u64 offset);
  void scan_all();

  // Matches come by start, then end, then rule. `limited` is told of each rule that reached the
  // work limit.
  Next report(const std::function<Next(const PatternMatch&)>& found,
              const std::function<void(u32 rule)>& limited);

 private:
  // The state of one rule in the document.
  struct Search {
    std::vector<scan::Span> starts;  // ranges that ascend and include both of their ends
    std::size_t next = 0;            // the first range that is not done
    u64 joining_gap = 16;            // ranges that are no further apart become one
    search::RuleCursor state;
    bool ends_in_ranges = false;  // each match ends in the range in which it starts
    bool limited = false;
  };

  void add_starts(u32 rule, scan::Span range);
  [[nodiscard]] const scan::Reach& reach_of(u32 rule);
  [[nodiscard]] std::optional<PatternMatch> next_match(u32 rule, Search& search);
  [[nodiscard]] scan::Outcome attempt(u32 rule, scan::Cursor& cursor, u64 last_start);
  [[nodiscard]] scan::Outcome attempt_sites(u32 rule, u64 length, scan::Cursor& cursor,
                                            u64 last_start);

  const search::Job& job_;
  const rules::RuleSet& rules_;
  DocumentText& text_;
  search::Overlaps overlaps_;
  scan::Matcher matcher_;
  std::optional<Scanner> scanner_;
  std::map<u32, scan::Reach> reaches_;
  std::map<u32, Search> searches_;
};

}  // namespace statelane::find
