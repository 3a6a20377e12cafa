// Finds each rule's matches as PCRE2 does when it runs along an input: leftmost, not overlapping,
// greedy or lazy as written.
//
// It is meant to run only where a scan has found something. Scan for locator() of each rule: every
// match then starts within some [start, end] that the scan reports for that rule. For each such
// region, by ascending start:
//
//   cursor.skip_to(start);
//   while (matcher.next(rule, excerpt, cursor, end) == Outcome::match) use(matcher.spans(rule));
//
// Regions may overlap, and may be wider than needed or hold no match; the matches are the same. A
// rule that is searched forward needs no scan: its one region is the whole input.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scan/decide/excerpt.h"
#include "statelane/pattern.h"
#include "syntax/parser.h"

namespace statelane::scan {

// Where the search for one rule goes on. Searches with equal cursors find the same from there on.
struct Cursor {
  u64 at = 0;                // kNowhere once a first-only rule has matched
  bool after_empty = false;  // an empty match was found at `at`, and may not be found again
  u64 previous_end = 0;      // where \G holds; it stays 0 for the rules that have none

  // No match starts before `offset`.
  void skip_to(u64 offset) noexcept {
    if (offset > at) *this = {offset, false, previous_end};
  }
  friend auto operator<=>(const Cursor&, const Cursor&) = default;
};

// What to scan for in place of `pattern`: it reports `index` and starts, and all its matches, since
// the first to end need not be the leftmost. Flags::prefilter may be added.
[[nodiscard]] Pattern locator(Pattern pattern, u32 index);

// Throws the PatternError that a Matcher would throw when it is first asked about the pattern.
// Compiling a database misses PCRE2's refusal of a prefilter, and of a pattern with \G.
void check_matchable(const Pattern& pattern);

// One for each thread. A rule is compiled when it is first asked about. All offsets count from the
// start of the input.
class Matcher {
 public:
  // `pattern_of` gives each of the rules as the user wrote it; none is a combination. Without
  // `groups`, only whole matches are found, which is faster. The rules in `forward` get the larger
  // and faster search of forward_search.h, if can_search_forward() holds for them.
  Matcher(std::size_t rules, std::function<Pattern(u32)> pattern_of, bool groups,
          std::vector<u32> forward = {});
  Matcher(Matcher&& other) noexcept;
  Matcher& operator=(Matcher&& other) noexcept;
  ~Matcher();

  // Starts on another input. Within one input, excerpts may grow, slide and go back.
  void begin() noexcept;

  // Looks for the rule's next match that starts from the cursor to `last_start` inclusive. It may
  // start later if \K moves its start, or \G joins it to the match before, which no scan foresees.
  // A way of matching that breaks the pattern's
  // min_offset, max_offset or min_length fails like any other. The cursor moves:
  //   match          to its end;
  //   none           past `last_start`;
  //   anything else  to the start that could not be decided. Ask again with more text, or give up
  //                  on that start with skip_to(cursor.at + 1).
  // Each rule has a work allowance, which is renewed when the excerpt's offset changes.
  [[nodiscard]] Outcome next(u32 rule, const Excerpt& excerpt, Cursor& cursor, u64 last_start);

  // The rule's last match, then its groups by number if they were asked for. Valid until next() is
  // called for the same rule.
  [[nodiscard]] std::span<const Span> spans(u32 rule) const noexcept;
  // Of that match, if the rule has a distance. Such a match may start later too, where it is better
  // than one that it overlaps.
  [[nodiscard]] std::optional<u32> distance(u32 rule) const noexcept;
  // Several groups may share a name.
  [[nodiscard]] std::span<const syntax::GroupName> names(u32 rule);
  // How many bytes before a start next() may need.
  [[nodiscard]] u64 history(u32 rule);

  // If not 0, the rule needs no next(): each `end` that a scan without Flags::prefilter reports is
  // the match [end - length, end), unless that overlaps the rule's match before it. It is 0 for
  // first-only and forward rules, and for rules with groups if those were asked for.
  [[nodiscard]] u32 fixed_length(u32 rule) {
    return lengths_[rule] != kUnknown ? lengths_[rule] : measure(rule);
  }

 private:
  class Rule;
  static constexpr u32 kUnknown = ~u32{0};

  u32 measure(u32 rule);
  Rule& compiled(u32 rule);

  std::function<Pattern(u32)> pattern_of_;
  bool groups_;
  std::vector<u32> forward_;
  u64 input_ = 0;  // counts the calls of begin()
  std::vector<u32> lengths_;
  std::vector<std::unique_ptr<Rule>> rules_;
  struct Shared;
  std::unique_ptr<Shared> shared_;
};

// What to tell the user about Outcome::limit.
[[nodiscard]] std::string limit_message();

}  // namespace statelane::scan
