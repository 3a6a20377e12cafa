// Times algorithms on typical input.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/recognize/recognizer.h"

namespace statelane {

struct Timing {
  std::string algorithm;  // with every parameter written out
  double setup_seconds = 0;
  double symbols_per_second = 0;
  std::string refusal;  // if it could not run here, the reason
};

struct TuneOptions {
  std::vector<std::string> candidates;  // by default, usual_candidates()
  double seconds_each = 0.1;
  // Called before each candidate, with its index.
  std::function<void(std::size_t)> on_candidate;
};

// Those that can win on this automaton, and one of each of the thesis's strategies to compare.
[[nodiscard]] std::vector<std::string> usual_candidates(const Automaton& automaton);

// The fastest comes first. The state order is learned on the first half of the strings, which also
// warms each recognizer up, and the second half is timed. Throws AlgorithmError, or Error if the
// sample is empty.
[[nodiscard]] std::vector<Timing> tune(const Automaton& automaton,
                                       std::span<const std::string_view> sample,
                                       const TuneOptions& options = {});
[[nodiscard]] std::vector<Timing> tune(const Automaton& automaton,
                                       std::span<const std::vector<std::uint32_t>> sample,
                                       const TuneOptions& options = {});

}  // namespace statelane
