// Finds one pattern's greedy matches in one pass from left to right, with no scan before it.
//
// A Scanner reports \w+ at every letter of a word, and the word then has to be read again to find
// the greedy match. Where matches are that dense, it is much cheaper to try the next possible
// start, take its match, and go on from that match's end:
//   - A StartFilter gives the possible starts.
//   - A ForwardDfa tries each. The backtracker does if groups are wanted, if the pattern is beyond
//     the DFA, or if the DFA keeps reading far past its matches, as it would for a*b|a.
//   - If most attempts fail, a RegionScan rules starts out, for as long as that saves time.
// The matches are the same whichever of these run.
#pragma once

#include <memory>
#include <optional>

#include "scan/greedy/backtracker.h"
#include "scan/greedy/forward_dfa.h"
#include "scan/greedy/region_scan.h"
#include "scan/greedy/start_filter.h"

namespace statelane::scan::greedy {

class ForwardSearch {
 public:
  // `root` is the tree of `pattern`, for which can_search_forward() holds. `backtracker` runs the
  // pattern, and outlives the search. No match starts with a byte outside `openings`.
  ForwardSearch(Pattern pattern, const syntax::Trees& trees, const syntax::Node& root,
                const ByteSet& openings, Backtracker& backtracker);

  // Needed whenever the excerpt changes.
  void forget() noexcept;

  // Looks for the first match that starts from `start` to `last`, and puts it and its groups in
  // `spans`. With Outcome::none, `start` moves past `last` or the input; else to the start that
  // gave the outcome.
  [[nodiscard]] Outcome next(const Excerpt& excerpt, u64& start, u64 last, std::span<Span> spans);

 private:
  Outcome try_starts(const Excerpt& excerpt, std::size_t& at, std::size_t stop,
                     std::span<Span> spans);
  Outcome attempt(const Excerpt& excerpt, std::size_t at, std::span<Span> spans);
  Outcome take_run(const Excerpt& excerpt, std::size_t at, Span& match);
  Outcome backtrack(const Excerpt& excerpt, std::size_t at, std::span<Span> spans);
  [[nodiscard]] std::size_t start_after_failure(Bytes text, std::size_t at) noexcept;
  void scan_ahead(const Excerpt& excerpt, u64 start);
  void review_waste();

  Pattern pattern_;
  Backtracker& backtracker_;
  StartFilter filter_;
  std::optional<ForwardDfa> dfa_;
  const Step* leading_run_ = nullptr;  // if every match starts with this run over a class
  bool is_lone_run_;                   // the pattern is nothing but that run
  Span known_run_;                     // members of that class, as offsets in the excerpt
  // How many more bytes the DFA may read in vain. It grows with the bytes passed.
  std::int64_t dfa_allowance_;
  u64 last_heartbeat_ = 0;  // an offset

  // For choosing whether to scan ahead. Times are in nanoseconds.
  std::unique_ptr<RegionScan> regions_;
  bool scans_ahead_ = false;
  bool must_scan_ahead_ = false;  // the backtracker has reached its work limit in this excerpt
  u64 passed_ = 0;                // the bytes since the last review
  u64 wasted_ = 0;                // on attempts that failed since the last review; an estimate
  u64 review_at_;                 // that much waste
  double waste_per_byte_ = 0;     // as it was at the last review
  double scan_credit_ = 0;        // the time that scanning ahead may yet lose
  double retry_ratio_ = 0;
};

}  // namespace statelane::scan::greedy
