// The list of algorithms, and what each is made from.
#pragma once

#include <memory>

#include "automata/graph.h"
#include "recognize/engine.h"
#include "recognize/parameters.h"

namespace statelane::recognize {

// All of it outlives the engine.
struct Materials {
  const Automaton& automaton;
  const Dfa* dfa;              // for an algorithm that needs a DFA
  const automata::Graph* nfa;  // for any other
  const Coding& coding;        // of that one's alphabet
  const StateOrder* order;     // if one was given

  // The order that was given, or else breadth first.
  [[nodiscard]] StateOrder order_or_usual() const {
    return order != nullptr ? *order : StateOrder(automaton);
  }
};

struct Algorithm {
  AlgorithmInfo info;
  std::unique_ptr<Engine> (*make)(const Materials&, Parameters&);
};

// `auto` is the first simulation in the list, unless there is a DFA. Throws AlgorithmError.
[[nodiscard]] const Algorithm& find_algorithm(const Parameters& parameters, bool has_dfa);

}  // namespace statelane::recognize
