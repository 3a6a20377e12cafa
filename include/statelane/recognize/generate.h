// Writes an automaton out: as C, as a drawing, or for other tools.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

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
// The same acceptor with every label as a name, and its table for `fstcompile --isymbols`.
[[nodiscard]] AttText to_att_with_symbols(const Automaton& automaton);

struct LexerOptions {
  // The prefix of the functions and types. The constants have it in upper case.
  std::string name = "lexer";
  // Typical input. The states that it uses most are hard-coded; without it, those nearest the
  // start.
  std::string_view sample;
  // The most states to hard-code. The others are left to the table.
  std::uint32_t hot_states = 256;
  std::uint32_t max_states = AutomatonOptions().max_states;
  // What messages call the token file.
  std::string file = "tokens";
  // Called for each rule that can never match.
  std::function<void(const std::string&)> on_warning;
};

// A lexer in C99 for a token file; docs/lexers.md describes both. Throws Error, which gives the
// line, the column and the cause.
[[nodiscard]] std::string to_lexer(std::string_view tokens, const LexerOptions& options = {});

}  // namespace statelane
