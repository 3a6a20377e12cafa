#include "statelane/recognize/automaton.h"

#include <fmt/core.h>

#include <utility>

#include "automata/minimise.h"
#include "automata/pattern_graph.h"
#include "automata/subsets.h"
#include "automata/word_graph.h"
#include "recognize/automaton_parts.h"
#include "recognize/formats/att.h"
#include "recognize/formats/tokens.h"

namespace statelane {
namespace {

using automata::Dfa;
using automata::Graph;

template <class Make>
auto within_limit(Make make) {
  try {
    return make();
  } catch (const automata::TooManyStates& error) {
    throw StateLimitError(error.what());
  }
}

// Fewer columns make minimising cheaper, and minimising makes more columns equal.
Dfa smallest(Dfa dfa) {
  merge_equal_columns(dfa);
  dfa = minimised(dfa);
  merge_equal_columns(dfa);
  return dfa;
}

Dfa smallest(const Graph& graph, const AutomatonOptions& options) {
  return smallest(within_limit([&] { return determinised(graph, options.max_states); }));
}

Automaton from_graph(Graph graph, Automaton::Parts parts, const AutomatonOptions& options) {
  if (!parts.pattern) parts.dfa = as_dfa(graph);
  if (parts.dfa) return Automaton(std::move(parts));
  if (options.determinise) parts.dfa = smallest(graph, options);
  parts.nfa = std::make_shared<const Graph>(std::move(graph));
  return Automaton(std::move(parts));
}

void check_table(const TransitionTable& table) {
  if (table.symbols == 0 || table.next.empty() || table.next.size() % table.symbols != 0) {
    throw Error(fmt::format("a table needs whole rows, but it has {} entries for {} symbols",
                            table.next.size(), table.symbols));
  }
  const std::size_t states = table.next.size() / table.symbols;
  automata::check_table_size(states, table.symbols);
  const auto unknown = [&](std::string_view what, std::int64_t state) {
    return Error(fmt::format("{} is {}, but the states are 0 to {}", what, state, states - 1));
  };
  for (std::size_t i = 0; i < table.next.size(); ++i) {
    if (table.next[i] >= Dfa::kNone && table.next[i] < static_cast<Dfa::State>(states)) continue;
    throw unknown(
        fmt::format("the move of state {} on symbol {}", i / table.symbols, i % table.symbols),
        table.next[i]);
  }
  if (table.start >= states) throw unknown("the start", table.start);
  for (const u32 state : table.finals) {
    if (state >= states) throw unknown("a final state", state);
  }
}

void assign_letters(std::string_view letters, automata::Alphabet& alphabet,
                    recognize::SymbolTable& names) {
  if (letters.size() != alphabet.columns) {
    throw Error(
        fmt::format("there are {} letters for {} symbols", letters.size(), alphabet.columns));
  }
  alphabet.of_byte.fill(alphabet.columns);
  for (u32 symbol = 0; symbol < letters.size(); ++symbol) {
    const auto byte = static_cast<u8>(letters[symbol]);
    const std::string name = recognize::name_of_byte(byte);
    if (names.find(name)) throw Error(fmt::format("the letter {} stands for two symbols", name));
    alphabet.of_byte[byte] = symbol;
    names.add(name, symbol);
  }
}

// The textbook's walk over sets of states.
template <class Symbols, class ColumnOf>
bool graph_accepts(const Graph& graph, Symbols symbols, ColumnOf column_of) {
  std::vector<u32> reached = graph.initial;
  std::vector<std::size_t> seen_at(graph.states(), symbols.size() + 1);
  for (std::size_t at = 0; !reached.empty(); ++at) {
    std::vector<u32> next;
    const u32 column = at < symbols.size() ? column_of(symbols[at]) : graph.alphabet.columns;
    while (!reached.empty()) {
      const u32 state = reached.back();
      reached.pop_back();
      if (std::exchange(seen_at[state], at) == at) continue;
      if (at == symbols.size() && graph.is_final[state] != 0) return true;
      for (const Graph::Arc& arc : graph.arcs_of(state)) {
        if (arc.is_empty()) reached.push_back(arc.target);
        if (arc.takes(column)) next.push_back(arc.target);
      }
    }
    reached = std::move(next);
  }
  return false;
}

}  // namespace

Automaton::Automaton(Parts parts) : parts_(std::make_shared<const Parts>(std::move(parts))) {}

Automaton Automaton::from_pattern(const Pattern& pattern, const AutomatonOptions& options) {
  return from_graph(within_limit([&] { return automata::graph_from(pattern, options.max_states); }),
                    {.pattern = pattern}, options);
}

Automaton Automaton::from_words(std::vector<std::string_view> words) {
  return recognize::automaton_of(automata::WordGraph(std::move(words)).table());
}

Automaton Automaton::from_table(TransitionTable table) {
  check_table(table);
  Parts parts;
  Dfa dfa{automata::Alphabet::numbered(table.symbols), static_cast<Dfa::State>(table.start),
          std::move(table.next)};
  dfa.is_final.resize(dfa.next.size() / table.symbols);
  for (const u32 state : table.finals) dfa.is_final[state] = 1;
  if (!table.letters.empty()) assign_letters(table.letters, dfa.alphabet, parts.names);
  parts.dfa = std::move(dfa);
  return Automaton(std::move(parts));
}

Automaton Automaton::from_arcs(const ArcList& arcs, const AutomatonOptions& options) {
  return from_graph(recognize::graph_of(arcs), {}, options);
}

Automaton Automaton::from_att(const AttText& text, const AutomatonOptions& options) {
  recognize::AttContent content = recognize::read_att(text);
  Graph graph = recognize::graph_of(content.arcs);
  Parts parts{.names = std::move(content.names), .tokens = content.tokens};
  if (parts.tokens == Tokens::bytes) recognize::name_bytes(parts.names, graph.alphabet);
  return from_graph(std::move(graph), std::move(parts), options);
}

Automaton Automaton::minimised(const AutomatonOptions& options) const {
  Parts parts = *parts_;
  parts.dfa = parts.dfa ? smallest(std::move(*parts.dfa)) : smallest(*parts.nfa, options);
  return Automaton(std::move(parts));
}

bool Automaton::is_deterministic() const noexcept { return parts_->dfa.has_value(); }

std::uint32_t Automaton::states() const noexcept {
  const Parts& parts = *parts_;
  return parts.dfa ? parts.dfa->states() : parts.nfa->states();
}

Tokens Automaton::tokens() const noexcept { return parts_->tokens; }

std::vector<std::uint32_t> Automaton::symbols_of(std::string_view text) const {
  return recognize::symbols_of(text, parts_->tokens, parts_->names);
}

bool Automaton::accepts(std::string_view text) const {
  const Parts& parts = *parts_;
  if (parts.tokens != Tokens::bytes) return accepts(symbols_of(text));
  if (parts.dfa) return parts.dfa->accepts(bytes_of(text));
  return graph_accepts(*parts.nfa, bytes_of(text),
                       [&](u8 byte) { return parts.nfa->alphabet.of_byte[byte]; });
}

bool Automaton::accepts(std::span<const std::uint32_t> symbols) const {
  const Parts& parts = *parts_;
  if (parts.dfa) return parts.dfa->accepts(symbols);
  return graph_accepts(*parts.nfa, symbols,
                       [&](u32 symbol) { return parts.nfa->alphabet.of_symbol(symbol); });
}

namespace recognize {

std::shared_ptr<const Graph> nfa_of(const Automaton& automaton) {
  if (automaton.parts().nfa) return automaton.parts().nfa;
  return std::make_shared<const Graph>(graph_from(dfa_of(automaton)));
}

Automaton automaton_of(Dfa dfa) { return Automaton(Automaton::Parts{.dfa = std::move(dfa)}); }

}  // namespace recognize
}  // namespace statelane
