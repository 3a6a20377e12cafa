// What the engine reports, before it is resolved into matches.
//
// The engine reports every offset where some match of a rule ends, with its leftmost start. On
// "aaaa", the rule `aa` gives [0,2) [1,3) [2,4), and the rule `a+` gives [0,1) [0,2) [0,3) [0,4).
// All matches of `aa` have one length, so each report is kept as a *hit*, which is a match unless
// it overlaps the one before. The reports of `a+` merge into the *region* [0,4], which has to be
// searched again to find where the greedy match ends.
#pragma once

#include <vector>

#include "support/bytes.h"

namespace statelane::search {

struct Hit {
  u64 end = 0;
  u32 length = 0;
  u32 rule = 0;

  [[nodiscard]] u64 start() const noexcept { return end - length; }
};

// Matches of the rule may start anywhere from `start` to `end`, both included.
struct Region {
  u64 start = 0;
  u64 end = 0;
  u32 rule = 0;
};

// An end that has to wait for `$` or `\b` is reported up to this many bytes late.
inline constexpr u64 kDisorder = 8;

struct Candidates {
  std::vector<Hit> hits;  // by ascending end, give or take kDisorder; those of one rule ascend
  std::vector<Region> regions;
  bool in_order = false;  // some cannot be resolved unless all before them have been

  // No hit before the returned index ends at or after `offset`.
  [[nodiscard]] std::size_t first_hit_reaching(u64 offset) const noexcept {
    std::size_t index = hits.size();
    while (index > 0 && hits[index - 1].end + kDisorder >= offset) --index;
    return index;
  }

  void clear() noexcept {
    hits.clear();
    regions.clear();
    in_order = false;
  }
};

}  // namespace statelane::search
