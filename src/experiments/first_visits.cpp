// Table 1 of the reordering paper, which is Table 10.1 of the thesis.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "experiments/experiments.h"
#include "experiments/random_automata.h"
#include "statelane/recognize/recognizer.h"

namespace statelane::experiments {
namespace {

constexpr u32 kSegments = 4;

// For the whole string and then each segment, in percent of the states.
using Shares = std::array<double, 1 + kSegments>;

Shares shares_visited(u32 states, u64 seed) {
  RandomAutomaton random(states, seed);
  Recognizer recognizer(random.automaton(), "sr");
  const std::string segment = random.segment();
  Shares shares{};
  for (u32 i = 1; i <= kSegments; ++i) {
    recognizer.feed(segment);
    const double so_far = 100 * static_cast<double>(recognizer.counters().first_visits) / states;
    shares[i] = so_far - shares[0];
    shares[0] = so_far;
  }
  return shares;
}

Figure summary_of(const std::vector<Shares>& runs) {
  Figure figure{"first-visits-table",
                "States visited for the first time, in percent of all states."};
  figure.rows = {{"Percent", "Whole string", "Segment 1", "Segment 2", "Segment 3", "Segment 4"},
                 {"Maximum"},
                 {"Minimum"},
                 {"Average"},
                 {"The paper's maximum", "95.20", "62.67", "24.80", "9.17", "2.78"},
                 {"The paper's minimum", "62.42", "56.80", "0.40", "0.00", "0.00"},
                 {"The paper's average", "79.06", "61.29", "16.11", "1.60", "0.06"}};
  for (u32 part = 0; part <= kSegments; ++part) {
    std::vector<double> values(runs.size());
    std::ranges::transform(runs, values.begin(), [&](const Shares& run) { return run[part]; });
    const double sum = std::accumulate(values.begin(), values.end(), 0.0);
    figure.rows[1].push_back(fmt::format("{:.2f}", std::ranges::max(values)));
    figure.rows[2].push_back(fmt::format("{:.2f}", std::ranges::min(values)));
    figure.rows[3].push_back(fmt::format("{:.2f}", sum / static_cast<double>(values.size())));
  }
  return figure;
}

Verdict verdict_on_averages(const std::vector<Shares>& runs) {
  constexpr Shares kPaper{79.06, 61.29, 16.11, 1.60, 0.06};
  constexpr double kPoints = 2;
  Shares average{};
  bool holds = true;
  for (u32 part = 1; part <= kSegments; ++part) {
    for (const Shares& run : runs) average[part] += run[part] / static_cast<double>(runs.size());
    holds = holds && std::abs(average[part] - kPaper[part]) <= kPoints;
  }
  return {
      "Four equal segments first visit 61%, 16%, 1.6% and 0.06% of the states, give or take two "
      "points",
      holds ? "Holds" : "Does not hold",
      fmt::format("They visit {:.1f}%, {:.1f}%, {:.1f}% and {:.2f}%.", average[1], average[2],
                  average[3], average[4])};
}

}  // namespace

Section first_visits(const Settings& settings) {
  constexpr u32 kStep = 125;
  constexpr u32 kLargest = 12'500;
  LinePlot plot{"States visited for the first time in each segment", "States",
                "Percent of all states"};
  plot.joined = false;
  for (u32 i = 1; i <= kSegments; ++i) plot.series.push_back({fmt::format("Segment {}", i)});
  std::vector<Shares> runs;
  for (u32 states = kStep; states <= kLargest; states += kStep) {
    settings.on_step(1.0 * (states - kStep) / kLargest, fmt::format("{} states", states));
    const Shares& shares = runs.emplace_back(shares_visited(states, settings.seed));
    for (u32 i = 1; i <= kSegments; ++i)
      plot.series[i - 1].points.push_back({1.0 * states, shares[i]});
  }
  return {
      "First visits",
      "Table 1 of the state reordering paper. There are 100 random automata of 125 to 12,500 "
      "states over 10 symbols. Each reads a random segment of as many symbols as it has states, "
      "less one, four times over.",
      {summary_of(runs),
       figure_of("first-visits",
                 "A later segment meets new states only until its walk joins an earlier one's.",
                 plot)},
      {verdict_on_averages(runs)}};
}

}  // namespace statelane::experiments
