// What the stitcher hands to the resolver: a window of text with its candidates, and the state that
// the window before it left.
#pragma once

#include <map>
#include <set>

#include "scan/greedy/matcher.h"
#include "search/candidates.h"
#include "search/lines.h"
#include "search/matches.h"

namespace statelane::search {

// How far the search for one rule has come.
struct RuleCursor {
  u32 rule = 0;
  scan::Cursor cursor;
  bool waits = false;  // it cannot go on without more text
  // These two are used only with Overlap::outermost.
  u64 disjoint_end = 0;  // of the last match that a search without overlaps would report
  u64 furthest_end = 0;  // of all matches so far

  // Whether it still has an effect once all matches that start before `offset` are resolved.
  [[nodiscard]] bool matters_after(u64 offset) const noexcept {
    return cursor > scan::Cursor{offset} || cursor.previous_end != 0 || furthest_end > offset;
  }
};

// The cursors of the few rules that one window has to do with. Clearing it takes constant time.
class RuleCursors {
 public:
  explicit RuleCursors(u32 rules) : index_of_(rules) {}

  // A rule that has none gets a new one, at offset 0.
  [[nodiscard]] RuleCursor& operator[](u32 rule) {
    u32& index = index_of_[rule];
    if (index >= cursors_.size() || cursors_[index].rule != rule) {
      index = static_cast<u32>(cursors_.size());
      cursors_.push_back({rule});
    }
    return cursors_[index];
  }
  [[nodiscard]] std::span<const RuleCursor> all() const noexcept { return cursors_; }
  void clear() noexcept { cursors_.clear(); }

 private:
  std::vector<RuleCursor> cursors_;
  std::vector<u32> index_of_;
};

// What resolving one window leaves to the next.
struct Carry {
  u64 resolved = 0;  // all matches that start before it are known, except for those of `regions`
  std::vector<RuleCursor> cursors;  // those that matter after `resolved`
  std::vector<Region> regions;      // what is left of the regions that could not be finished
  Matches held;                     // they have to wait, since an earlier match is undecided
  u64 dropped = 0;  // the text before it was dropped while a match could still start there
  std::map<u32, u64> followed;  // the rules that were searched all through that, and from where
  std::set<u32> cut_short;      // the forward rules with an attempt that was cut short there
};

struct Window {
  scan::Excerpt text;         // it ends where the chunk does
  std::vector<u8> long_text;  // holds `text` if the chunk's buffer cannot
  LinePosition from;          // no match of the window starts before it
  Candidates earlier;         // they were found before the chunk, or across its edge
  Candidates own;             // they were found in the chunk
  u64 horizon = 0;            // the matches that start before it are to be resolved now
  u64 floor = 0;              // if it is not 0, the text before it is about to be dropped
  u64 circle_length = 0;      // see inputs::Location

  // A match that starts in the second turn of a circle has been found in the first.
  [[nodiscard]] bool is_repetition(u64 start) const noexcept {
    return circle_length != 0 && start >= circle_length;
  }
};

}  // namespace statelane::search
