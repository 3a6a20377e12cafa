// A design's netlist as Verilog.
#pragma once

#include "circuit/design.h"
#include "circuit/emit/verilog.h"

namespace statelane::circuit {

// It defines `matched`, from aclk, step, clear, first, follower, classes and decoded.
void add_gates(const Design& design, Lines& lines);

}  // namespace statelane::circuit
