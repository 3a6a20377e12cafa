// Input for a testbench whose user gave none.
#pragma once

#include <string>
#include <vector>

#include "circuit/automaton.h"

namespace statelane::circuit {

// Packets that the outputs match, unless an assertion is against it, and some that nearly do. They
// are always the same, and have about `size` bytes at most.
[[nodiscard]] std::vector<std::string> example_packets(const Automaton& automaton,
                                                       std::size_t size);

}  // namespace statelane::circuit
