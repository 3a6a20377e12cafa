// The experiments of the state reordering paper and of the thesis's chapter 10, and the same
// algorithms on real automata.
#pragma once

#include <array>
#include <functional>

#include "experiments/machine.h"
#include "experiments/report.h"
#include "support/bytes.h"

namespace statelane::experiments {

// Paths. Each workload runs if its files are named.
struct RealFiles {
  std::string words;
  std::string text;
  std::string strings;
  std::string traffic;
  std::string fasta;

  [[nodiscard]] bool any() const noexcept {
    return !words.empty() || !strings.empty() || !fasta.empty();
  }
};

struct Settings {
  u64 seed = 1;
  bool quick = false;
  u32 largest = 0;  // the most states of a timed random automaton; 0 is the usual number
  ProcessorShape model = this_machine();  // on which misses are counted
  RealFiles files;
  // With the share of the experiment that is done, and what comes next.
  std::function<void(double, std::string_view)> on_step = [](double, std::string_view) {};
};

// They throw Error.
[[nodiscard]] Section first_visits(const Settings& settings);
[[nodiscard]] Section reordering(const Settings& settings);
[[nodiscard]] Section table_driven(const Settings& settings);
[[nodiscard]] Section hard_coded(const Settings& settings);
[[nodiscard]] Section mixed(const Settings& settings);
[[nodiscard]] Section structures(const Settings& settings);
[[nodiscard]] Section real(const Settings& settings);

struct Experiment {
  std::string_view name;
  Section (*run)(const Settings&);
};

inline constexpr std::array<Experiment, 7> kExperiments{{{"first-visits", first_visits},
                                                         {"reordering", reordering},
                                                         {"table-driven", table_driven},
                                                         {"hard-coded", hard_coded},
                                                         {"mixed", mixed},
                                                         {"structures", structures},
                                                         {"real", real}}};

}  // namespace statelane::experiments
