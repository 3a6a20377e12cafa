// `statelane scan -c` on one thread beside ripgrep and GNU grep, from start to end by the wall
// clock.
#pragma once

#include <optional>
#include <string>

#include "bench/support/process.h"
#include "bench/support/product.h"

namespace statelane::bench {

[[nodiscard]] Table measure_single_patterns(const Folders& folders);
[[nodiscard]] Table measure_large_counts(const Folders& folders);
[[nodiscard]] Table measure_structured_jobs(const Folders& folders);

// A command that prints counts: the last number of each line, or with `lists` a line for each
// match.
struct Counter {
  Command command;
  bool lists = false;
  std::optional<double> seconds;  // the median; none if it failed or passed the time limit
  std::size_t count = 0;
};

[[nodiscard]] Counter statelane_count(const Folders& folders, const Command& arguments);
[[nodiscard]] Counter ripgrep_count(const Command& arguments);

// The counters take turns for three rounds, but a slow one runs once. Their output goes to a file
// in `folder`.
void race(std::vector<Counter>& counters, const Path& folder, unsigned time_limit);

// Whole lines of `text` without CR, again and again, up to `size` bytes.
[[nodiscard]] std::string repeated_lines(std::string text, std::size_t size);

}  // namespace statelane::bench
