// Makes a netlist take several bytes in one step.
//
// The gates are copied for each byte of the word. Where a gate read a flip-flop, its copy reads the
// previous byte's copy of that flip-flop's input instead. Only the first byte's copy still needs
// the flip-flop, which holds the last byte's value from the step before. With 4 bytes a step, the
// value of 6 bytes before byte 1 is that of byte 3, two steps ago.
#pragma once

#include "circuit/netlist.h"

namespace statelane::circuit {

// The netlist has no counters. The decoder's words for the bytes lie side by side, each of
// `code_bits`. The outputs are those of the first byte, then those of the second, and so on.
[[nodiscard]] Netlist unrolled(const Netlist& netlist, u32 bytes, u32 code_bits);

}  // namespace statelane::circuit
