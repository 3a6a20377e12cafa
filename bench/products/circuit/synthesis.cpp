// The size of circuits after Yosys, and their clock rate after nextpnr.
#include <fmt/core.h>

#include <optional>
#include <sstream>
#include <stdexcept>
#include <tuple>

#include "bench/products/circuit/measurements.h"
#include "bench/support/clock.h"
#include "circuit/rule_nfa.h"
#include "rules/formats.h"
#include "rules/prefilters.h"

namespace statelane::bench {
namespace {

// The counts of a 7-series netlist.
struct Usage {
  std::uint64_t logic_luts = 0;
  std::uint64_t shift_luts = 0;
  std::uint64_t flip_flops = 0;
  std::uint64_t block_bits = 0;
  std::uint64_t depth = 0;  // the most cells between two registers

  // A cell is a LUT with its flip-flop.
  [[nodiscard]] std::uint64_t cells() const {
    return std::max(logic_luts + shift_luts, flip_flops);
  }

  void add(const std::string& type, std::uint64_t count) {
    constexpr std::uint64_t kHalfBlock = 18 * 1024;
    if (type.starts_with("LUT") || type == "INV") {
      logic_luts += count;
    } else if (type.starts_with("SRL")) {
      shift_luts += count;
    } else if (type.starts_with("FD")) {
      flip_flops += count;
    } else if (type.starts_with("RAMB")) {
      block_bits += count * kHalfBlock * (type.starts_with("RAMB36") ? 2 : 1);
    } else if (!type.starts_with("MUXF") && type != "CARRY4" && type.find("BUF") == type.npos) {
      throw std::runtime_error("Yosys made cells that are not counted: " + type);
    }
  }
};

// Yosys takes minutes over a large circuit, so its answer is kept for the same files and version.
std::string statistics(const Circuit& circuit, const Folders& folders) {
  const TemporaryFolder scratch(folders.build);
  const std::string command =
      "yosys -q -p 'synth_xilinx -family xc7; tee -q -o statistics stat; "
      "tee -q -a statistics ltp t:FD* t:RAMB* t:SRL* t:*BUF* %u %u %u %n' statelane_matcher.v";
  std::string key = command + run_in(scratch.path(), "yosys -V");
  for (const Circuit::File& file : circuit.files({"?"})) {
    write_file(scratch.path() / file.name, file.content);
    if (file.name.ends_with("matcher.v") || file.name.ends_with(".hex")) key += file.content;
  }
  const Path kept = folders.build / "synthesis" / std::to_string(std::hash<std::string>()(key));
  if (!std::filesystem::exists(kept)) {
    run_in(scratch.path(), command);
    write_file(kept, read_file(scratch.path() / "statistics"));
  }
  return read_file(kept);
}

Usage usage_of(const Circuit& circuit, const Folders& folders) {
  const std::string text = statistics(circuit, folders);
  const std::size_t list = text.find("Number of cells:");
  if (list == std::string::npos) throw std::runtime_error("Yosys listed no cells");
  std::istringstream words(text.substr(text.find('\n', list)));
  Usage usage;
  std::uint64_t count = 0;
  for (std::string type; words >> type >> count;) usage.add(type, count);
  usage.depth = std::stoull(text.substr(text.find('=', text.find("(length=")) + 1));
  return usage;
}

// As in the paper, the large table is off chip.
Circuit snort_circuit(const Folders& folders, std::size_t rules, Kind kind) {
  const auto table = kind == Kind::nfa ? CircuitOptions::Table::chip : CircuitOptions::Table::sram;
  return Circuit::compile(read_patterns(snort_list(folders, rules)), {kind, table});
}

// The first number after the last `label`.
double number_after(const std::string& log, std::string_view label) {
  const std::size_t at = log.rfind(label);
  if (at == std::string::npos) throw std::runtime_error(fmt::format("no '{}' in:\n{}", label, log));
  return std::stod(log.substr(log.find(": ", at) + 1));
}

// Those of the first rules that, taken in turn, keep the DFA within half of an iCE40's memory.
std::vector<Pattern> few_for_a_dfa(const std::vector<Pattern>& candidates) {
  std::vector<Pattern> kept;
  for (const Pattern& pattern : candidates) {
    kept.push_back(pattern);
    try {
      std::ignore = Circuit::compile(kept, {.kind = Kind::dfa, .memory_bits = 64 << 10});
    } catch (const Error&) {
      kept.pop_back();
    }
  }
  return kept;
}

}  // namespace

Table cells(const Folders& folders) {
  std::vector<std::pair<Circuit::Figures, Usage>> circuits;
  for (const Kind kind : {Kind::decomposed, Kind::nfa}) {
    const Circuit circuit = snort_circuit(folders, kSnortRules, kind);
    circuits.emplace_back(circuit.figures(), usage_of(circuit, folders));
  }
  const auto& [ours, used] = circuits.front();
  const auto& [nfa, nfa_used] = circuits.back();
  Table table({{"Figure", 36}, {"Decomposed", 10}, {"NFA", 10}, {"The paper", 10}});
  const auto add_share = [&](const char* name, double first, double second, const Cell& paper) {
    const auto characters = static_cast<double>(circuits.front().first.characters);
    table.add({name, first / characters, second / characters, paper});
  };
  table.add({"Rules", kSnortRules, kSnortRules, 1114});
  table.add({"Characters", ours.characters, nfa.characters, 75633});
  table.add({"States of the MNFAU or NFA", ours.mnfau_states, nfa.nfa_states, 12673});
  table.add({"Aho-Corasick states", ours.machine_states, "", 10066});
  table.add({"LUTs as logic", used.logic_luts, nfa_used.logic_luts, ""});
  table.add({"LUTs as shift registers", used.shift_luts, nfa_used.shift_luts, ""});
  table.add({"Both, as the report estimates them", ours.estimated_luts, nfa.estimated_luts, ""});
  table.add({"Flip-flops", used.flip_flops, nfa_used.flip_flops, ""});
  table.add({"Cells", used.cells(), nfa_used.cells(), 19552});
  table.add({"Cells, over the NFA's",
             static_cast<double>(used.cells()) / static_cast<double>(nfa_used.cells()), 1.0, ""});
  add_share("Cells a character", used.cells(), nfa_used.cells(), 0.25);
  add_share("LUTs a character", used.logic_luts + used.shift_luts,
            nfa_used.logic_luts + nfa_used.shift_luts, "");
  add_share("Flip-flops a character", used.flip_flops, nfa_used.flip_flops, "");
  add_share("On-chip bits a character", ours.on_chip_bits, nfa.on_chip_bits, 21.4);
  add_share("The same, in whole block RAMs", used.block_bits, nfa_used.block_bits, "");
  table.add({"Off-chip Mbit", static_cast<double>(ours.off_chip_bits) / (1 << 20), 0, 16});
  return table;
}

Table community(const Folders& folders) {
  rules::RuleList list;
  rules::read_file(folders.shared / "data/rules/snort3-community.rules", {}, {}, list);
  std::vector<Pattern> patterns;
  for (const auto& chosen : rules::choose_prefilters(list, {}, circuit::check_pattern))
    patterns.emplace_back(chosen.prefilter.pattern);
  Table table({"Bytes a clock", "Rules", "LUTs as logic", "LUTs as shift registers", "Flip-flops",
               "Block RAM, Kbit", "Off-chip Kbit", "Depth in cells"});
  for (const unsigned bytes : {1, 2, 4}) {
    const auto place = bytes == 1 ? CircuitOptions::Table::sram : CircuitOptions::Table::chip;
    const Circuit circuit = Circuit::compile(patterns, {.table = place, .bytes_per_clock = bytes});
    const Usage used = usage_of(circuit, folders);
    table.add({bytes, patterns.size(), used.logic_luts, used.shift_luts, used.flip_flops,
               used.block_bits / 1024, circuit.figures().off_chip_bits / 1024, used.depth});
  }
  return table;
}

Table growth(const Folders& folders) {
  Table table({{"Circuit", 10}, "Rules", "Characters", "Cells", "Memory bits"});
  const auto add = [&](Kind kind, std::size_t rules, const Circuit& circuit) {
    const Circuit::Figures figures = circuit.figures();
    table.add({title_of(kind), rules, figures.characters, usage_of(circuit, folders).cells(),
               figures.on_chip_bits + figures.off_chip_bits});
  };
  for (const Kind kind : {Kind::decomposed, Kind::nfa}) {
    for (const std::size_t rules : {2, 16, 128, int{kSnortRules}}) {
      add(kind, rules, snort_circuit(folders, rules, kind));
    }
  }
  // The DFA goes as far as the default budget.
  try {
    for (std::size_t rules = 2;; rules *= 2) {
      add(Kind::dfa, rules, snort_circuit(folders, rules, Kind::dfa));
    }
  } catch (const Error& error) {
    fmt::print("With twice as many: {}\n", error.what());
  }
  return table;
}

Table clock_rates(const Folders& folders) {
  Table table({{"Circuit", 10}, "Rules", "Logic cells", "Block RAMs", "MHz"});
  const std::vector<Pattern> first = read_patterns(snort_list(folders, 16));
  for (const Kind kind : {Kind::decomposed, Kind::nfa, Kind::dfa}) {
    const std::vector<Pattern> rules = kind == Kind::dfa ? few_for_a_dfa(first) : first;
    const TemporaryFolder scratch(folders.build);
    Circuit::compile(rules, {kind}).save(scratch.path());
    const std::string log =
        run_in(scratch.path(),
               "yosys -q -p 'synth_ice40 -json netlist.json' statelane_matcher.v && "
               "nextpnr-ice40 --hx8k --package ct256 --seed 1 --json netlist.json");
    const std::string use = log.substr(log.find("Device utilisation"), 300);
    table.add({title_of(kind), rules.size(), static_cast<int>(number_after(use, "ICESTORM_LC")),
               static_cast<int>(number_after(use, "ICESTORM_RAM")),
               number_after(log, "Max frequency for clock")});
  }
  return table;
}

}  // namespace statelane::bench
