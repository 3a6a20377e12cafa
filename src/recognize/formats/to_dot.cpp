#include <fmt/core.h>

#include <map>

#include "recognize/formats/listing.h"
#include "statelane/recognize/generate.h"
#include "support/utf8.h"

namespace statelane {
namespace {

// Graphviz gives a meaning to backslashes and entities, and needs UTF-8.
std::string dot_string(std::string_view text) {
  std::string result = "\"";
  while (!text.empty()) {
    const utf8::Character character = utf8::decode(bytes_of(text), 0);
    const u32 size = std::max(character.size, 1U);
    if (character.size == 0 || character.code < ' ' || character.code == 0x7F) {
      result += fmt::format("\\\\x{:02X}", static_cast<u8>(text.front()));
    } else if (character.code == '&') {
      result += "&amp;";
    } else {
      if (character.code == '"' || character.code == '\\') result += '\\';
      result += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return result + '"';
}

std::string byte_text(u32 byte) {
  if (byte <= ' ' || byte >= 0x7F) return fmt::format("\\x{:02X}", byte);
  const char letter = static_cast<char>(byte);
  return std::string_view("\\[]^-").find(letter) != std::string_view::npos
             ? std::string{'\\', letter}
             : std::string{letter};
}

// Ascending symbols, with runs of three or more as ranges.
template <class Spell>
std::string ranges_text(std::span<const u32> symbols, std::string_view between, Spell spell) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < symbols.size(); first = ++last) {
    while (last + 1 < symbols.size() && symbols[last + 1] == symbols[last] + 1) ++last;
    if (last == first + 1) last = first;
    text += std::string(first != 0 ? between : "") + spell(symbols[first]);
    if (last != first) text += '-' + spell(symbols[last]);
  }
  return text;
}

// As a pattern would have it.
std::string class_text(std::span<const u32> bytes) {
  if (bytes.size() == 1) return byte_text(bytes.front());
  if (bytes.size() == 256) return "any";
  if (bytes.size() <= 128) return '[' + ranges_text(bytes, "", byte_text) + ']';
  std::vector<u32> others;
  for (u32 byte = 0; byte < 256; ++byte) {
    if (!std::ranges::binary_search(bytes, byte)) others.push_back(byte);
  }
  return "[^" + ranges_text(others, "", byte_text) + ']';
}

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
