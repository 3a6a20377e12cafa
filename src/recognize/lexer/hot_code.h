// The hard-coded states of a lexer, as labelled blocks of C for the function in to_lexer.cpp.
#pragma once

#include "recognize/lexer/hot_states.h"

namespace statelane::recognize {

struct HotCode {
  u32 states = 0;
  std::string tables;  // that the blocks read
  std::string entry;   // jumps to the start state of the current condition
  std::string blocks;
  std::string reentries;  // the cases by which the table returns to a block
};

// `numbers` gives each state's number in the table. `prefix` begins the names of macros.
[[nodiscard]] HotCode hot_code_of(const LexerDfa& lexer, const HotStates& plan,
                                  std::span<const u32> numbers, std::string_view prefix);

}  // namespace statelane::recognize
