// What an Automaton holds, for the code that runs it or writes it out.
#pragma once

#include <memory>
#include <optional>

#include "automata/dfa.h"
#include "automata/graph.h"
#include "recognize/symbol_table.h"
#include "statelane/recognize/automaton.h"

namespace statelane {

// It has a DFA, an NFA or both. The two may have different columns.
struct Automaton::Parts {
  std::optional<automata::Dfa> dfa;
  std::shared_ptr<const automata::Graph> nfa;  // if it was given as one, or as a pattern
  std::optional<Pattern> pattern;              // if it was given as one
  recognize::SymbolTable names;                // empty if symbols are only numbers
  Tokens tokens = Tokens::bytes;
};

namespace recognize {

// Valid while the automaton, or a copy, lives. Throws Error if it was not determinised.
[[nodiscard]] inline const automata::Dfa& dfa_of(const Automaton& automaton) {
  const std::optional<automata::Dfa>& dfa = automaton.parts().dfa;
  if (!dfa) throw Error("this needs a DFA, and the NFA was not determinised");
  return *dfa;
}

// The NFA that was given, or else the DFA as one.
[[nodiscard]] std::shared_ptr<const automata::Graph> nfa_of(const Automaton& automaton);

[[nodiscard]] Automaton automaton_of(automata::Dfa dfa);

// Its states are those that the list names, in the order of their numbers. Throws Error.
[[nodiscard]] automata::Graph graph_of(const ArcList& list);

}  // namespace recognize
}  // namespace statelane
