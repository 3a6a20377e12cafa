// The three simulations of an NFA, as recognizers. They may allow errors.
#pragma once

#include "recognize/registry.h"
#include "simulate/simulation.h"

namespace statelane::recognize {

[[nodiscard]] std::unique_ptr<Engine> make_simulated(simulate::Simulation::Method method,
                                                     const Materials& materials,
                                                     Parameters& parameters);

}  // namespace statelane::recognize
