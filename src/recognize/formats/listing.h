// An automaton's moves, symbol by symbol, for writing it out.
#pragma once

#include "recognize/automaton_parts.h"

namespace statelane::recognize {

class Listing {
 public:
  // Of the DFA if there is one.
  explicit Listing(const Automaton& automaton)
      : graph_(automaton.is_deterministic()
                   ? std::make_shared<const automata::Graph>(graph_from(dfa_of(automaton)))
                   : nfa_of(automaton)),
        symbols_(graph_->alphabet.columns) {
    for (const auto& [symbol, column] : graph_->alphabet.entries)
      symbols_[column].push_back(symbol);
  }

  [[nodiscard]] const automata::Graph& graph() const noexcept { return *graph_; }

  // The empty moves, and then the others by symbol.
  [[nodiscard]] std::vector<ArcList::Arc> moves_of(u32 state) const {
    std::vector<ArcList::Arc> moves;
    for (const automata::Graph::Arc& arc : graph_->arcs_of(state)) {
      if (arc.is_empty()) moves.push_back({state, arc.target, std::nullopt});
      for (u32 column = arc.first; !arc.is_empty() && column <= arc.last; ++column) {
        for (const u32 symbol : symbols_[column]) moves.push_back({state, arc.target, symbol});
      }
    }
    std::ranges::stable_sort(moves, {}, &ArcList::Arc::symbol);
    return moves;
  }

 private:
  std::shared_ptr<const automata::Graph> graph_;
  std::vector<std::vector<u32>> symbols_;  // by column
};

}  // namespace statelane::recognize
