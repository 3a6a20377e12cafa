#include <fmt/core.h>

#include <map>

#include "recognize/formats/listing.h"
#include "statelane/recognize/generate.h"
#include "support/labels.h"

namespace statelane {
namespace {

std::string label_of(std::span<const u32> symbols, const Automaton::Parts& parts) {
  if (!parts.names.empty()) {
    std::string text;
    for (const u32 symbol : symbols) {
      text += fmt::format("{}{}", text.empty() ? "" : ", ", parts.names.name_of(symbol));
    }
    return text;
  }
  if (parts.tokens == Tokens::bytes && symbols.back() < 256) return class_text(symbols);
  return ranges_text(symbols, ", ", [](u32 symbol) { return std::to_string(symbol); });
}

}  // namespace

std::string to_dot(const Automaton& automaton) {
  const recognize::Listing listing(automaton);
  const automata::Graph& graph = listing.graph();
  std::string text =
      "digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n  start [shape=point];\n";
  for (const u32 state : graph.initial) text += fmt::format("  start -> {};\n", state);
  for (u32 state = 0; state < graph.states(); ++state) {
    text +=
        fmt::format("  {}{};\n", state, graph.is_final[state] != 0 ? " [shape=doublecircle]" : "");
    std::map<u32, std::vector<u32>> symbols_to;
    for (const auto& [from, to, symbol] : listing.moves_of(state)) {
      if (!symbol) {
        text += fmt::format("  {} -> {} [label=\"ε\", style=dashed];\n", from, to);
      } else if (std::vector<u32>& symbols = symbols_to[to];
                 symbols.empty() || symbols.back() != *symbol) {
        symbols.push_back(*symbol);
      }
    }
    for (const auto& [target, symbols] : symbols_to) {
      text += fmt::format("  {} -> {} [label={}];\n", state, target,
                          dot_string(label_of(symbols, automaton.parts())));
    }
  }
  return text + "}\n";
}

}  // namespace statelane
