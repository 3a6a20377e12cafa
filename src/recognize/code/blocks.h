// Turns states into machine code. Each state becomes a block that reads one unit of input and
// branches on it. A state that goes to 1 on `a`, and has no other move, becomes:
//
//     if at == end: return this state
//     unit = *at++
//     if unit == 'a': goto the block of state 1
//     return no state
//
// Such linked blocks jump straight to each other, so the state is the program counter. Code that
// will be moved cannot be jumped to, so a movable block returns its successor, as in the thesis.
#pragma once

#include "recognize/code/listing.h"

namespace statelane::recognize {

// Throws MachineCodeError if there is no emitter for it.
[[nodiscard]] Processor this_processor();

// A linked block returns at the input's end, or with a state that has no block here. A movable one
// reads exactly one unit, without looking at `end`, and refers to nothing outside itself.
enum class Linkage { linked, movable };

struct Blocks {
  std::vector<u8> code;
  std::vector<u32> offsets;  // of each block in turn, and then the size
};

// Throws MachineCodeError if it is too much for the processor's jumps.
void check_code_size(u64 bytes, Processor processor);

// The blocks lie in the order of `states`. If `listing` is given, they are recorded in it.
[[nodiscard]] Blocks hard_code(const Dfa& dfa, const Coding& coding, std::span<const State> states,
                               Linkage linkage, Processor processor,
                               CodeListing* listing = nullptr);

}  // namespace statelane::recognize
