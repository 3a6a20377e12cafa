#include "recognize/registry.h"

#include "recognize/fast/engines.h"
#include "recognize/simulations.h"
#include "recognize/thesis/engines.h"
#include "recognize/thesis/recipe.h"

namespace statelane {
namespace recognize {
namespace {

template <auto make>
std::unique_ptr<Engine> as_engine(const Materials& materials, Parameters& parameters) {
  return make(materials, parameters);
}

using Method = simulate::Simulation::Method;

template <Method kMethod>
std::unique_ptr<Engine> as_simulation(const Materials& materials, Parameters& parameters) {
  return make_simulated(kMethod, materials, parameters);
}

std::vector<Algorithm> list_algorithms() {
  std::vector<Algorithm> list{
      {{"auto", "races the fastest algorithms on the input, and follows the winner"},
       as_engine<make_automatic>},
      {{"hot", "a table by columns, hot states first, walked in lanes"}, as_engine<make_hot>},
      {{"shuffle", "one vector shuffle a symbol, for at most 16 states"}, as_engine<make_shuffle>},
      {{"pairs", "two symbols a step, for small automata"}, as_engine<make_pairs>},
      {{"sr", "state reordering: a row moves, and is renamed, on its first visit"},
       as_engine<make_reordering>},
      {{"srp", "state reordering that prefetches the rows ahead"},
       as_engine<make_prefetched_reordering>},
      {{"list", "a linked list of moves for each state"}, as_engine<make_lists>},
      {{"tree", "a binary search tree of moves for each state"}, as_engine<make_trees>},
      {{"calls", "hard-coded states that are called and return, as under DSA and AVC"},
       as_engine<make_called>},
      {{"sets", "simulates the NFA with a list of its active states", false},
       as_simulation<Method::sets>},
      {{"bits", "simulates the NFA with a bit for each state", false}, as_simulation<Method::bits>},
      {{"dp", "simulates the NFA by dynamic programming, with a distance for each state", false},
       as_simulation<Method::dynamic>},
  };
  for (const Recipe& recipe : recipes()) {
    list.push_back({{recipe.name(), recipe.summary()}, as_engine<make_composed>});
  }
  return list;
}

const std::vector<Algorithm>& all_algorithms() {
  static const std::vector<Algorithm> kAll = list_algorithms();
  return kAll;
}

}  // namespace

const Algorithm& find_algorithm(const Parameters& parameters, bool has_dfa) {
  const bool any_simulation = !has_dfa && parameters.name() == "auto";
  for (const Algorithm& algorithm : all_algorithms()) {
    if (any_simulation ? algorithm.info.needs_dfa : algorithm.info.name != parameters.name()) {
      continue;
    }
    if (algorithm.info.needs_dfa && !has_dfa) {
      parameters.refuse("it needs a DFA, and the NFA was not determinised");
    }
    return algorithm;
  }
  parameters.refuse(
      "there is none of that name; 'statelane algorithms' lists them. The thesis's are a core (t, "
      "h or m), then DSA (u1 or b1), SpO (2) and AVC (3), as in tu1, hb123 and mbtuh23");
}

}  // namespace recognize

std::vector<AlgorithmInfo> algorithms() {
  std::vector<AlgorithmInfo> list;
  for (const recognize::Algorithm& algorithm : recognize::all_algorithms()) {
    list.push_back(algorithm.info);
  }
  return list;
}

AlgorithmInfo algorithm_info(std::string_view algorithm) {
  return recognize::find_algorithm(recognize::Parameters(algorithm), true).info;
}

}  // namespace statelane
