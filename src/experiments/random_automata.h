// The papers' random automata and strings. One seed gives the same ones everywhere.
#pragma once

#include <random>
#include <string>

#include "statelane/recognize/state_order.h"
#include "support/bytes.h"

namespace statelane::experiments {

class RandomAutomaton {
 public:
  static constexpr u32 kSymbols = 10;

  // Each state leads to the next on some symbol, and anywhere on the others. All are final.
  RandomAutomaton(u32 states, u64 seed);

  [[nodiscard]] const Automaton& automaton() const noexcept { return automaton_; }

  // One symbol fewer than there are states.
  [[nodiscard]] std::string segment();
  // A string whose walk seldom enters the first `avoided` states.
  [[nodiscard]] std::string avoiding(u32 avoided, std::size_t length);
  [[nodiscard]] StateOrder random_order();

 private:
  u32 below(u32 limit) { return static_cast<u32>(random_() % limit); }
  Automaton draw(u32 states);

  std::mt19937_64 random_;
  Automaton automaton_;
};

}  // namespace statelane::experiments
