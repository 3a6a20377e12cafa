#include "cli/trace.h"

#include <fmt/core.h>

#include "cli/escape.h"
#include "recognize/automaton_parts.h"
#include "recognize/formats/tokens.h"

namespace statelane::cli {
namespace {

std::string array_text(const TraceArray& array) {
  std::string text = fmt::format("  {} =", array.name);
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    const bool new_row = i != 0 && array.row_length != 0 && i % array.row_length == 0;
    text += fmt::format("{} {}", new_row ? " |" : "", array.values[i]);
  }
  return text + (array.values.empty() ? " (empty)\n" : "\n");
}

std::string symbol_text(const Automaton& automaton, u32 symbol) {
  const Automaton::Parts& parts = automaton.parts();
  if (symbol == recognize::kNoSymbol) return "a symbol outside the alphabet";
  if (!parts.names.empty()) return printable(parts.names.name_of(symbol));
  return parts.tokens == Tokens::bytes ? recognize::name_of_byte(static_cast<u8>(symbol))
                                       : std::to_string(symbol);
}

}  // namespace

Next print_trace(const Automaton& automaton, Recognizer& recognizer, std::string_view string) {
  std::vector<TraceArray> shown;
  const auto show = [&](std::string text) {
    std::vector<TraceArray> arrays = recognizer.arrays();
    for (std::size_t i = 0; i < arrays.size(); ++i) {
      if (i == 0 || i >= shown.size() || arrays[i].values != shown[i].values) {
        text += array_text(arrays[i]);
      }
    }
    shown = std::move(arrays);
    return print(text);
  };
  const std::vector<u32> symbols = automaton.symbols_of(string);
  Next next = show("start\n");
  for (std::size_t i = 0; i < symbols.size() && recognizer.alive() && next == Next::proceed; ++i) {
    recognizer.feed(std::span(symbols).subspan(i, 1));
    next = show(fmt::format("step {}: {}\n", i + 1, symbol_text(automaton, symbols[i])));
  }
  return next;
}

}  // namespace statelane::cli
