// A design's automaton for Graphviz.
#pragma once

#include "circuit/design.h"

namespace statelane::circuit {

[[nodiscard]] std::string drawing_of(const Design& design);

}  // namespace statelane::circuit
