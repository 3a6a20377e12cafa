// The slow, obvious judge of matching with errors. It tries each start by itself, on the pattern's
// tree as it was parsed.
#pragma once

#include <ostream>
#include <string_view>
#include <vector>

#include "statelane/pattern.h"
#include "support/bytes.h"

namespace statelane::test {

struct Slice {
  u64 start = 0;
  u64 end = 0;
  u32 distance = 0;

  friend bool operator==(const Slice&, const Slice&) = default;
  friend std::ostream& operator<<(std::ostream& out, const Slice& slice) {
    return out << slice.start << '-' << slice.end << '~' << slice.distance;
  }
};

// All that are within the pattern's distance, by end and then by start. Bounds are ignored.
[[nodiscard]] std::vector<Slice> slices_within(const Pattern& pattern, std::string_view input);

// Those that a Finder reports.
[[nodiscard]] std::vector<Slice> best_slices(const Pattern& pattern, std::string_view input);

// The last row of the textbook's table: for each end, the distance of `word` from the text up to
// there, or with `anywhere` from the nearest of its suffixes. Without `edits`, it may be over 2^20.
[[nodiscard]] std::vector<u32> table_of_distances(std::string_view word, std::string_view text,
                                                  bool edits, bool anywhere);

}  // namespace statelane::test
