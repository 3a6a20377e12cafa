// Times algorithms on random automata of growing size, by the papers' method.
#pragma once

#include <limits>

#include "experiments/experiments.h"
#include "experiments/random_automata.h"

namespace statelane::experiments {

struct Contender {
  enum class Order { none, random, learned };

  std::string name;
  std::string algorithm;
  Order order = Order::none;
  u32 most_states = std::numeric_limits<u32>::max();
};

// In nanoseconds a symbol, with a series for each contender.
struct Curves {
  std::vector<LinePlot::Series> first;  // a new recognizer's run, in which states move
  std::vector<LinePlot::Series> again;  // its next run over the same string
};

using MakeString = std::string (*)(RandomAutomaton&);

// The papers' usual string.
[[nodiscard]] std::string four_segments(RandomAutomaton& random);

// Each time is the least of up to 50 runs, and leaves out making the recognizer. Throws Error.
[[nodiscard]] Curves measure_curves(const std::vector<Contender>& contenders,
                                    MakeString make_string, const Settings& settings);

// The settings for one of `parts` equal parts of an experiment.
[[nodiscard]] Settings part_of(const Settings& settings, int part, int parts);

// It marks the sizes at which the table fills each cache.
[[nodiscard]] LinePlot time_plot(std::string title, std::vector<LinePlot::Series> series);

}  // namespace statelane::experiments
