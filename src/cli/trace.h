// Shows a recognizer's arrays step by step.
#pragma once

#include <string>

#include "cli/console.h"
#include "statelane/recognize/recognizer.h"

namespace statelane::cli {

// Prints all the arrays, and then those that each symbol of the string changes. The recognizer is
// left at the string's end.
Next print_trace(const Automaton& automaton, Recognizer& recognizer, std::string_view string);

}  // namespace statelane::cli
