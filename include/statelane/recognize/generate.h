// Writes an automaton out: as C, as a drawing, or for other tools.
#pragma once

#include <optional>
#include <string>

#include "statelane/recognize/automaton.h"
#include "statelane/recognize/state_order.h"

namespace statelane {

struct COptions {
  enum class Style { table, jumps };

  std::string name = "recognize";
  Style style = Style::table;
  std::optional<StateOrder> order;  // by default, breadth first
};

// C99, and valid C++ too. It defines `int NAME(const char *text, size_t length)`, which returns 1
// to accept, and takes `const uint32_t *symbols` instead unless the tokens are bytes. Throws Error
// if the name is no identifier, or the automaton no DFA.
[[nodiscard]] std::string to_c(const Automaton& automaton, const COptions& options = {});

// For Graphviz.
[[nodiscard]] std::string to_dot(const Automaton& automaton);

// An acceptor, for `fstcompile --acceptor` and Automaton::from_att(). Labels are names if the
// symbols have them, and otherwise numbers. The label 0 is the empty move, so the symbol 0 is
// written as 256, or as the first number past the alphabet if that is larger.
[[nodiscard]] std::string to_att(const Automaton& automaton);

}  // namespace statelane
