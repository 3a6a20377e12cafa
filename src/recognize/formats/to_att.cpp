#include <fmt/core.h>

#include <iterator>

#include "recognize/formats/att.h"
#include "recognize/formats/listing.h"
#include "statelane/recognize/generate.h"

namespace statelane {
namespace {

class AttWriter {
 public:
  explicit AttWriter(const Automaton& automaton)
      : listing_(automaton), graph_(listing_.graph()), names_(automaton.parts().names) {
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
    fmt::format_to(std::back_inserter(text_), "{}\t{}\t{}\n", arc.from, arc.to, label(arc.symbol));
  }

  [[nodiscard]] std::string label(std::optional<u32> symbol) const {
    if (names_.empty()) return std::to_string(symbol == 0U ? label_of_zero_ : symbol.value_or(0));
    const std::string_view name = names_.name_of(symbol.value_or(0));
    return std::string(name.empty() ? "<eps>" : name);
  }

  recognize::Listing listing_;
  const automata::Graph& graph_;
  const recognize::SymbolTable& names_;
  u32 label_of_zero_ = recognize::kLabelOfZero;
  std::string text_;
};

}  // namespace

std::string to_att(const Automaton& automaton) { return AttWriter(automaton).write(); }

}  // namespace statelane
