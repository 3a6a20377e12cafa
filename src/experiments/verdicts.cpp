#include "experiments/verdicts.h"

#include <fmt/format.h>

#include <cmath>

namespace statelane::experiments {

// Each value is under the true median with a chance of a half. So the interval may drop k values
// from each end while the chance of at most k heads in so many tosses stays within 2.5%.
Interval interval_of(std::vector<double> values) {
  std::ranges::sort(values);
  const std::size_t count = values.size();
  std::size_t dropped = 0;
  double exactly = std::pow(0.5, count);
  for (double at_most = exactly;; ++dropped) {
    exactly *= static_cast<double>(count - dropped) / static_cast<double>(dropped + 1);
    at_most += exactly;
    if (at_most > 0.025) break;
  }
  return {(values[(count - 1) / 2] + values[count / 2]) / 2, values[dropped],
          values[count - 1 - dropped]};
}

std::vector<std::string> measured_headings() {
  return {"Median ns",      "95% from",  "95% to",    "L1 data misses",
          "L1 code misses", "L2 misses", "L3 misses", "Mispredictions"};
}

std::vector<std::string> measured_cells(const Measured& measured, const ProcessorShape& model) {
  const auto [median, low, high] = interval_of(measured.times);
  std::vector<std::string> cells{figure_text(median), figure_text(low), figure_text(high)};
  const MissCounts misses = measured.misses.value_or(MissCounts{});
  for (const auto& [count, size] : {std::pair{misses.data[0], model.data[0].bytes},
                                    {misses.code, model.code.bytes},
                                    {misses.data[1], model.data[1].bytes},
                                    {misses.data[2], model.data[2].bytes},
                                    {misses.branches, 1}}) {
    cells.push_back(measured.misses && size != 0 ? figure_text(measured.a_symbol(count)) : "");
  }
  return cells;
}

Verdict verdict_on(const Claim& claim, const std::vector<Comparison>& comparisons) {
  if (comparisons.empty())
    return {claim.text, "Not measured", "No automaton had a size that the claim is about."};
  std::vector<u32> holding;
  std::vector<double> medians;
  std::size_t failing = 0;
  for (const auto& [states, subject, baseline] : comparisons) {
    std::vector<double> ratios(std::min(subject.times.size(), baseline.times.size()));
    for (std::size_t round = 0; round < ratios.size(); ++round)
      ratios[round] = baseline.times[round] / subject.times[round];
    const Interval ratio = interval_of(std::move(ratios));
    medians.push_back(ratio.median);
    if (ratio.low > claim.speedup) holding.push_back(states);
    failing += ratio.high < claim.speedup ? 1 : 0;
  }
  const auto [least, most] = std::ranges::minmax(medians);
  std::string evidence =
      fmt::format("{} is {}{} times as fast as {}.", claim.subject, figure_text(least),
                  medians.size() > 1 ? " to " + figure_text(most) : "", claim.baseline);
  const char* result = failing != 0 ? "Does not hold" : "Undecided";
  if (holding.size() == comparisons.size()) {
    result = "Holds";
  } else if (!holding.empty()) {
    result =
        failing == 0 && 2 * holding.size() > comparisons.size() ? "Mostly holds" : "Holds in part";
    evidence += fmt::format(" It holds at {} states.", fmt::join(holding, ", "));
  }
  if (const std::size_t open = comparisons.size() - holding.size() - failing; open != 0) {
    evidence += fmt::format(" Too close to tell: {} of {}.", open, comparisons.size());
  }
  return {claim.text, result, evidence};
}

}  // namespace statelane::experiments
