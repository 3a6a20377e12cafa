#include "circuit/emit/report.h"

#include "circuit/emit/verilog.h"
#include "circuit/estimate.h"
#include "support/labels.h"

namespace statelane::circuit {
namespace {

void add_memories(const Design& design, Lines& lines) {
  const auto add = [&](std::string_view name, const Memory& memory, std::string_view place) {
    if (memory.bits() == 0) return;
    lines.add("  {:<22}{:>10}  {} words of {} bits{}", name, design.width() * memory.bits(),
              memory.words(), memory.width(),
              design.width() == 1 ? std::string(place) : fmt::format(", {} times", design.width()));
  };
  if (design.tables) {
    const bool outside = design.options.table == CircuitOptions::Table::sram;
    add("moves", design.tables->moves, outside ? ", in the SRAM" : "");
    for (std::size_t level = 0; level < design.tables->levels.size(); ++level) {
      add(fmt::format("level {}", level), design.tables->levels[level], "");
    }
    add("pairs", design.tables->pairs, "");
    add("bytes", design.tables->bytes, "");
    add("decoder", design.tables->decoder, "");
  }
  add("classes", design.classes, "");
}

}  // namespace

Circuit::Figures figures_of(const Design& design) {
  const Estimate estimate = estimate_of(design);
  Circuit::Figures figures{.characters = design.characters,
                           .nfa_states = design.nfa_states,
                           .machine_states = design.tables ? design.tables->states : 0,
                           .estimated_luts = estimate.luts,
                           .estimated_flip_flops = estimate.flip_flops,
                           .latency = design.latency()};
  if (design.options.kind == CircuitOptions::Kind::decomposed) {
    std::vector<bool> labels(design.automaton.sets().size());
    for (const State& state : design.automaton.states()) {
      figures.mnfau_states += state.consumes();
      if (state.consumes() && state.kind != State::Kind::string) labels[state.label] = true;
    }
    figures.strings =
        design.automaton.strings.size() + std::count(labels.begin(), labels.end(), true);
  }
  if (design.tables && design.options.table == CircuitOptions::Table::sram) {
    figures.off_chip_bits = design.tables->moves.bits();
  }
  if (design.options.table != CircuitOptions::Table::logic) {
    figures.on_chip_bits = design.bits() - figures.off_chip_bits;
  }
  return figures;
}

std::string report_of(const Design& design) {
  constexpr std::array kKindNames{"a decomposed automaton", "an NFA", "a DFA"};
  const Circuit::Figures figures = figures_of(design);
  const CircuitOptions& options = design.options;
  const bool decomposed = options.kind == CircuitOptions::Kind::decomposed;
  Lines lines;
  const auto add = [&](std::string_view name, u64 value) {
    lines.add("{:<24}{:>10}", name, value);
  };
  lines.add("{}_matcher is {}.", options.name, kKindNames.at(static_cast<u32>(options.kind)));
  add("Outputs", design.outputs.size());
  add("Pattern characters", figures.characters);
  add("NFA states", figures.nfa_states);
  if (decomposed) {
    add("MNFAU states", figures.mnfau_states);
    add("Transition strings", figures.strings);
  }
  if (design.tables) {
    add(design.width() > 1 ? "Trie states"
        : decomposed       ? "Aho-Corasick states"
                           : "DFA states",
        figures.machine_states);
  }
  add(options.table == CircuitOptions::Table::logic ? "Table bits, as logic" : "Memory bits",
      design.bits());
  add_memories(design, lines);
  add("Estimated 6-input LUTs", figures.estimated_luts);
  add("Estimated flip-flops", figures.estimated_flip_flops);
  if (design.width() > 1) add("Bytes a clock", design.width());
  add("Latency in clocks", figures.latency);
  return lines.take();
}

std::string output_map(const Design& design) {
  Lines lines;
  lines.add("bit\trule");
  for (std::size_t bit = 0; bit < design.outputs.size(); ++bit) {
    lines.add("{}\t{}", bit, visible(design.outputs[bit].name));
  }
  return lines.take();
}

}  // namespace statelane::circuit
