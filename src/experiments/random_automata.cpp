#include "experiments/random_automata.h"

#include <numeric>

#include "recognize/automaton_parts.h"

namespace statelane::experiments {

RandomAutomaton::RandomAutomaton(u32 states, u64 seed)
    : random_(seed * kGoldenRatio + states), automaton_(draw(states)) {}

Automaton RandomAutomaton::draw(u32 states) {
  TransitionTable table{.symbols = kSymbols};
  table.next.resize(std::size_t{states} * kSymbols);
  for (std::int32_t& target : table.next) target = static_cast<std::int32_t>(below(states));
  for (u32 state = 0; state + 1 < states; ++state) {
    table.next[std::size_t{state} * kSymbols + below(kSymbols)] =
        static_cast<std::int32_t>(state + 1);
  }
  table.finals.resize(states);
  std::iota(table.finals.begin(), table.finals.end(), 0);
  return Automaton::from_table(std::move(table));
}

std::string RandomAutomaton::segment() {
  std::string text(automaton_.states() - 1, '\0');
  for (char& symbol : text) symbol = static_cast<char>(below(kSymbols));
  return text;
}

std::string RandomAutomaton::avoiding(u32 avoided, std::size_t length) {
  constexpr int kDraws = 3;
  const automata::Dfa& dfa = recognize::dfa_of(automaton_);
  automata::Dfa::State state = dfa.start;
  std::string text;
  while (text.size() < length) {
    u32 symbol = below(kSymbols);
    for (int draws = 1; draws < kDraws && static_cast<u32>(dfa.step(state, symbol)) < avoided;
         ++draws) {
      symbol = below(kSymbols);
    }
    text += static_cast<char>(symbol);
    state = dfa.step(state, symbol);
  }
  return text;
}

StateOrder RandomAutomaton::random_order() {
  std::vector<u32> states(automaton_.states());
  std::iota(states.begin(), states.end(), 0);
  for (u32 i = 1; i < states.size(); ++i) std::swap(states[i], states[below(i + 1)]);
  return StateOrder(automaton_, states);
}

}  // namespace statelane::experiments
