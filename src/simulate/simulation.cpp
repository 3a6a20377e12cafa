#include "simulate/simulation.h"

#include "simulate/methods.h"

namespace statelane::simulate {

std::unique_ptr<Simulation> make_simulation(Simulation::Method method, const SymbolNfa& nfa,
                                            Tolerance tolerance) {
  if (method == Simulation::Method::sets) return make_state_sets(nfa, tolerance);
  if (method == Simulation::Method::bits) return make_bit_rows(nfa, tolerance);
  return make_distance_column(nfa, tolerance);
}

}  // namespace statelane::simulate
