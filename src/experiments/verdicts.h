// Decides whether a paper's claim holds, allowing for the noise in the measurements.
#pragma once

#include <string>
#include <vector>

#include "experiments/processor_model.h"
#include "experiments/report.h"

namespace statelane::experiments {

// The true median lies between `low` and `high` with a confidence of at least 95%. That assumes
// nothing about the distribution, but needs six values.
struct Interval {
  static constexpr std::size_t kFewestValues = 6;

  double median = 0;
  double low = 0;
  double high = 0;
};

[[nodiscard]] Interval interval_of(std::vector<double> values);

// One algorithm on one input.
struct Measured {
  std::vector<double> times;  // in nanoseconds a symbol, one for each round
  std::optional<MissCounts> misses;
  u64 symbols = 0;  // over which the misses were counted

  [[nodiscard]] double a_symbol(u64 count) const {
    return static_cast<double>(count) / static_cast<double>(symbols);
  }
};

// The headings, and the cells, of a table's columns for times and misses.
[[nodiscard]] std::vector<std::string> measured_headings();
[[nodiscard]] std::vector<std::string> measured_cells(const Measured& measured,
                                                      const ProcessorShape& model);

struct Comparison {
  u32 states;  // of the automaton
  const Measured& subject;
  const Measured& baseline;
};

// The claim is that `subject` is at least `speedup` times as fast as `baseline`. On each input it
// holds if the whole interval of the rounds' own ratios is above that, and fails if all is below.
struct Claim {
  std::string text;
  std::string subject;
  std::string baseline;
  double speedup = 1;
};

[[nodiscard]] Verdict verdict_on(const Claim& claim, const std::vector<Comparison>& comparisons);

}  // namespace statelane::experiments
