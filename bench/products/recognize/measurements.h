// The recognizers' benchmarks.
#pragma once

#include "bench/support/product.h"
#include "support/bytes.h"

namespace statelane::bench {

[[nodiscard]] Table auto_against_the_thesis(const Folders& folders);
[[nodiscard]] Table validators(const Folders& folders);

// Judges all the strings of a workload.
using Runner = std::function<void(std::vector<u8>& verdicts)>;

struct Standing {
  double seconds = 0;
  double lead_of_first = 0;  // how many times as fast the first runner is
};

// The runners take turns, and each figure is the median of the rounds' own. Throws if their
// verdicts differ.
[[nodiscard]] std::vector<Standing> take_turns(const std::vector<Runner>& runners,
                                               std::size_t strings);

}  // namespace statelane::bench
