#include <fmt/core.h>

#include <iterator>

#include "recognize/formats/att.h"
#include "recognize/formats/listing.h"
#include "recognize/formats/tokens.h"
#include "statelane/recognize/generate.h"
#include "support/utf8.h"

namespace statelane {
namespace {

class AttWriter {
 public:
  AttWriter(const Automaton& automaton, bool with_table)
      : listing_(automaton),
        graph_(listing_.graph()),
        names_(automaton.parts().names),
        tokens_(automaton.tokens()),
        named_(with_table || !names_.empty()) {
    const auto& entries = graph_.alphabet.entries;
    if (!entries.empty()) label_of_zero_ = std::max(label_of_zero_, entries.back().symbol + 1);
  }

  // The first line names the only initial state, so several get a new one before them.
  std::string write() {
    const u32 start = graph_.initial.size() == 1 ? graph_.initial.front() : graph_.states();
    if (start == graph_.states()) {
      for (const u32 state : graph_.initial) write_arc({start, state, std::nullopt});
    } else {
      write_state(start);
    }
    for (u32 state = 0; state < graph_.states(); ++state) {
      if (state != start) write_state(state);
    }
    return std::move(text_);
  }

  [[nodiscard]] std::string symbol_table() const {
    std::string table = name(std::nullopt) + "\t0\n";
    for (const auto& [symbol, column] : graph_.alphabet.entries) {
      table += fmt::format("{}\t{}\n", name(symbol), number(symbol));
    }
    return table;
  }

 private:
  void write_state(u32 state) {
    const std::vector<ArcList::Arc> moves = listing_.moves_of(state);
    for (const ArcList::Arc& move : moves) write_arc(move);
    if (graph_.is_final[state] != 0) {
      text_ += fmt::format("{}\n", state);
    } else if (moves.empty()) {
      text_ += fmt::format("{}\tInfinity\n", state);
    }
  }

  void write_arc(const ArcList::Arc& arc) {
    fmt::format_to(std::back_inserter(text_), "{}\t{}\t{}\n", arc.from, arc.to,
                   named_ ? name(arc.symbol) : number(arc.symbol));
  }

  [[nodiscard]] std::string number(std::optional<u32> symbol) const {
    return std::to_string(symbol == 0U ? label_of_zero_ : symbol.value_or(0));
  }

  [[nodiscard]] std::string name(std::optional<u32> symbol) const {
    if (!symbol) {
      const bool zero_is_empty = graph_.alphabet.of_symbol(0) == graph_.alphabet.columns;
      return std::string(zero_is_empty && !names_.name_of(0).empty() ? names_.name_of(0) : "<eps>");
    }
    if (!names_.empty()) return std::string(names_.name_of(*symbol));
    if (tokens_ == Tokens::characters && *symbol >= 0x80) {
      return {text_of(utf8::encode(*symbol)).data(), utf8::size_of(*symbol)};
    }
    if (tokens_ == Tokens::words || *symbol > 0xFF) return std::to_string(*symbol);
    return recognize::name_of_byte(static_cast<u8>(*symbol));
  }

  recognize::Listing listing_;
  const automata::Graph& graph_;
  const recognize::SymbolTable& names_;
  Tokens tokens_;
  bool named_;
  u32 label_of_zero_ = recognize::kLabelOfZero;
  std::string text_;
};

}  // namespace

std::string to_att(const Automaton& automaton) { return AttWriter(automaton, false).write(); }

AttText to_att_with_symbols(const Automaton& automaton) {
  AttWriter writer(automaton, true);
  return {.arcs = writer.write(), .symbols = writer.symbol_table()};
}

}  // namespace statelane
