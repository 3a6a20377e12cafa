#include "automata/graph.h"

#include <numeric>

namespace statelane::automata {

// A counting sort by source, which keeps the order of each state's arcs.
void Graph::set_arcs(std::span<const std::pair<u32, Arc>> listed) {
  first_arc.assign(states() + 1, 0);
  for (const auto& [source, arc] : listed) ++first_arc[source];
  std::partial_sum(first_arc.begin(), first_arc.end(), first_arc.begin());
  arcs.resize(listed.size());
  for (std::size_t i = listed.size(); i-- > 0;)
    arcs[--first_arc[listed[i].first]] = listed[i].second;
}

void Graph::add_move(u32 column, u32 target) {
  if (arcs.size() > first_arc.back() && arcs.back().target == target && !arcs.back().is_empty() &&
      arcs.back().last + 1 == column) {
    arcs.back().last = column;
  } else {
    arcs.push_back({column, column, target});
  }
}

Graph graph_from(const Dfa& dfa) {
  Graph graph{.alphabet = dfa.alphabet, .initial = {static_cast<u32>(dfa.start)}};
  for (u32 state = 0; state < dfa.states(); ++state) {
    const auto row = dfa.row(static_cast<Dfa::State>(state));
    for (u32 column = 0; column < row.size(); ++column) {
      if (row[column] != Dfa::kNone) graph.add_move(column, row[column]);
    }
    graph.close_state(dfa.is_final[state] != 0);
  }
  return graph;
}

std::optional<Dfa> as_dfa(const Graph& graph) {
  if (graph.initial.size() != 1 || std::ranges::any_of(graph.arcs, &Graph::Arc::is_empty)) {
    return std::nullopt;
  }
  const std::size_t columns = graph.alphabet.columns;
  // The last move that was seen in each column, so that an NFA is known without making a table.
  std::vector<std::pair<u32, u32>> seen(columns, {Graph::kEmpty, 0});
  for (u32 state = 0; state < graph.states(); ++state) {
    for (const Graph::Arc& arc : graph.arcs_of(state)) {
      for (u32 column = arc.first; column <= arc.last; ++column) {
        if (seen[column].first == state && seen[column].second != arc.target) return std::nullopt;
        seen[column] = {state, arc.target};
      }
    }
  }
  check_table_size(graph.states(), columns);
  Dfa dfa{graph.alphabet, static_cast<Dfa::State>(graph.initial.front()),
          std::vector(graph.states() * columns, Dfa::kNone), graph.is_final};
  for (u32 state = 0; state < graph.states(); ++state) {
    Dfa::State* const row = &dfa.next[state * columns];
    for (const Graph::Arc& arc : graph.arcs_of(state)) {
      std::fill(row + arc.first, row + arc.last + 1, arc.target);
    }
  }
  return dfa;
}

}  // namespace statelane::automata
