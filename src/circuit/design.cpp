#include "circuit/design.h"

#include <fmt/core.h>

#include "circuit/aho_corasick.h"
#include "circuit/determinise.h"
#include "circuit/mnfau.h"
#include "circuit/rule_nfa.h"
#include "circuit/unroll.h"
#include "circuit/wiring.h"

namespace statelane::circuit {
namespace {

constexpr std::size_t kLongestName = 100;
// With several bytes a clock, each byte of a string is a stage of the pipeline.
constexpr u32 kLongestPipelinedString = 8;

void check_options(const CircuitOptions& options) {
  const std::string& name = options.name;
  if (name.empty() || name.size() > kLongestName || !is_letter(name.front()) ||
      !std::ranges::all_of(name, [](char byte) { return kWordBytes.has(byte); })) {
    throw Error(
        fmt::format("a circuit's name is a letter, then letters, digits and underscores, "
                    "and at most {} in all",
                    kLongestName));
  }
  if (options.kind == CircuitOptions::Kind::nfa && options.table == CircuitOptions::Table::sram) {
    throw Error("the NFA circuit has no table to put in an SRAM");
  }
  if (options.bytes_per_clock > 4 || !std::has_single_bit(options.bytes_per_clock)) {
    throw Error("a circuit takes 1, 2 or 4 bytes a clock");
  }
  if (options.bytes_per_clock == 1) return;
  if (options.kind == CircuitOptions::Kind::dfa) {
    throw Error("the DFA circuit takes one byte a clock, since each move waits for the one before");
  }
  if (options.table == CircuitOptions::Table::sram) {
    throw Error("an SRAM has one port, so it serves only one byte a clock");
  }
}

[[noreturn]] void refuse_size(u64 bits, const CircuitOptions& options) {
  throw Error(fmt::format("these rules need {} Kbit of memory, and the budget is {} Kbit",
                          (bits + 1023) / 1024, options.memory_bits / 1024));
}

u64 consuming_states(const Automaton& nfa) {
  const std::vector<bool> live = nfa.live();
  u64 count = 0;
  for (std::size_t number = 0; number < live.size(); ++number) {
    const State& state = nfa.states()[number];
    if (live[number] && state.consumes()) count += std::max(state.count, 1U);
  }
  return count;
}

void set_netlist(Netlist netlist, Design& design) {
  design.followers = FollowerKinds(netlist.peeks);
  design.classes = Memory(256, netlist.classes.size());
  for (u32 bit = 0; bit < netlist.classes.size(); ++bit) {
    netlist.classes[bit].for_each([&](u8 byte) { design.classes.write(byte, {bit, 1}, 1); });
  }
  const u32 code_bits = design.tables ? design.tables->decoder.width() : 0;
  design.netlist =
      design.width() == 1 ? std::move(netlist) : unrolled(netlist, design.width(), code_bits);
}

// Returns false if the machine is too large to build.
bool decompose(const Automaton& nfa, StringPolicy policy, Design& design) {
  const bool wide = design.width() > 1;
  if (wide) policy.longest = kLongestPipelinedString;
  design.automaton = mnfau_of(nfa, policy);
  design.folds_case = policy.fold_case;
  const std::optional<Detector> detector =
      (wide ? backward_detector_of : detector_of)(design.automaton, policy.fold_case);
  if (!detector) return false;
  const Tables& tables = design.tables.emplace((wide ? levels_of : tables_of)(detector->machine));
  std::vector<Code> codes;
  codes.reserve(detector->signal_of.size());
  for (const u32 signal : detector->signal_of) codes.push_back(tables.codes[signal]);
  set_netlist(wire_mnfau(design.automaton, codes, policy.fold_case, !wide), design);
  return true;
}

void decompose_within_budget(const Automaton& nfa, Design& design) {
  std::optional<u64> least;
  for (const StringPolicy& policy : policies_for(nfa)) {
    if (!decompose(nfa, policy, design)) continue;
    if (design.bits() <= design.options.memory_bits) return;
    least = std::min(least.value_or(design.bits()), design.bits());
  }
  if (least) refuse_size(*least, design.options);
  throw Error(
      fmt::format("the strings of these rules need a machine of more than {} moves; "
                  "split them over several circuits",
                  kMaxDetectorMoves));
}

void determinise(Design& design) {
  const Netlist nfa = wire_nfa(design.automaton);
  design.followers = FollowerKinds(nfa.peeks);
  const Tables& tables = design.tables.emplace(tables_of(determinised(nfa, design.followers)));
  design.netlist = wire_codes(tables.codes);
}

}  // namespace

Design design_of(const std::vector<Pattern>& patterns, const CircuitOptions& options) {
  check_options(options);
  RuleNfa rules = rule_nfa(patterns, options.on_error);
  Design design{options, std::move(rules.outputs), rules.characters,
                consuming_states(rules.automaton)};
  design.options.on_error = nullptr;
  if (options.kind == CircuitOptions::Kind::decomposed) {
    decompose_within_budget(rules.automaton, design);
    return design;
  }
  design.automaton = std::move(rules.automaton);
  if (options.kind == CircuitOptions::Kind::dfa) {
    determinise(design);
  } else {
    set_netlist(wire_nfa(design.automaton), design);
  }
  if (design.bits() > options.memory_bits) refuse_size(design.bits(), options);
  return design;
}

}  // namespace statelane::circuit
