// Reads the AT&T text format. A line is an arc, `from to label [output] [weight]`, or a final
// state, `state [weight]`. Outputs and weights are ignored, except that Infinity takes the line
// back.
#pragma once

#include "recognize/symbol_table.h"
#include "statelane/recognize/automaton.h"

namespace statelane::recognize {

// The label 0 is the empty move, so where labels are bytes, this one stands for the byte 0.
inline constexpr u32 kLabelOfZero = 256;

struct AttContent {
  ArcList arcs;
  SymbolTable names;  // empty if the labels are numbers
  Tokens tokens = Tokens::bytes;
};

// Throws Error, which gives the line, the column and the cause.
[[nodiscard]] AttContent read_att(const AttText& text);

}  // namespace statelane::recognize
