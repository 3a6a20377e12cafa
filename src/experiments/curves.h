// Times algorithms on random automata of growing size, by the papers' method.
#pragma once

#include <limits>
#include <map>

#include "experiments/experiments.h"
#include "experiments/random_automata.h"
#include "experiments/verdicts.h"

namespace statelane::experiments {

struct Contender {
  enum class Order { none, random, learned };

  std::string name;  // such as "t2: SpO, random order"
  std::string algorithm;
  Order order = Order::none;
  u32 most_states = std::numeric_limits<u32>::max();
};

struct Curve {
  std::string name;
  std::map<u32, Measured> by_states;
};

// There is a curve for each contender.
struct Curves {
  std::vector<Curve> first;  // a new recognizer's run, in which states move
  std::vector<Curve> again;  // its next run over the same string
};

using MakeString = std::string (*)(RandomAutomaton&);

// The papers' usual string.
[[nodiscard]] std::string four_segments(RandomAutomaton& random);

// The contenders take turns for 6 to 50 rounds. A time leaves out making the recognizer. Throws
// Error.
[[nodiscard]] Curves measure_curves(const std::vector<Contender>& contenders,
                                    MakeString make_string, const Settings& settings);

// The settings for one of `parts` equal parts of an experiment.
[[nodiscard]] Settings part_of(const Settings& settings, int part, int parts);

// Adds two figures: `name`, which has the least times as in the papers, and `name`-misses.
void add_figures(Section& section, const std::string& name, const std::string& title,
                 const std::string& caption, const std::vector<Curve>& curves,
                 const Settings& settings);

// The claim names two curves by how their names begin, and is about `least` to `most` states.
void add_verdict(Section& section, const Claim& claim, const std::vector<Curve>& curves,
                 u32 least = 0, u32 most = std::numeric_limits<u32>::max());

}  // namespace statelane::experiments
