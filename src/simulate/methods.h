// What the three simulations share.
#pragma once

#include "simulate/conditions.h"
#include "simulate/simulation.h"

namespace statelane::simulate {

class NfaSimulation : public Simulation {
 public:
  NfaSimulation(const SymbolNfa& nfa, Tolerance tolerance)
      : nfa_(nfa), tolerance_(tolerance), conditions_(nfa.questions) {}

 protected:
  [[nodiscard]] const SymbolNfa& nfa() const noexcept { return nfa_; }
  [[nodiscard]] const Tolerance& tolerance() const noexcept { return tolerance_; }

  // The targets of the state's empty moves that are open at the offset.
  [[nodiscard]] std::span<const u32> open_moves(u32 state, const Subject& subject, std::size_t at,
                                                Closure& closure) {
    const u32 question = nfa_.states[state].question;
    if (question == SymbolNfa::kNothing) return nfa_.moves_of(state);
    const Truth truth = conditions_.check(nfa_.questions.states[question], subject, at);
    closure.unknown = closure.unknown || truth == Truth::unknown;
    return truth == Truth::yes ? nfa_.moves_of(state) : std::span<const u32>();
  }

 private:
  const SymbolNfa& nfa_;
  Tolerance tolerance_;
  Conditions conditions_;
};

[[nodiscard]] std::unique_ptr<Simulation> make_state_sets(const SymbolNfa& nfa,
                                                          Tolerance tolerance);
[[nodiscard]] std::unique_ptr<Simulation> make_bit_rows(const SymbolNfa& nfa, Tolerance tolerance);
[[nodiscard]] std::unique_ptr<Simulation> make_distance_column(const SymbolNfa& nfa,
                                                               Tolerance tolerance);

}  // namespace statelane::simulate
