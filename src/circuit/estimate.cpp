#include "circuit/estimate.h"

namespace statelane::circuit {
namespace {

constexpr u32 kLutWidth = 6;
constexpr u32 kLutShift = 32;

// A gate that has one reader joins that reader's LUT, if there is room.
u64 luts_of_gates(const Netlist& netlist) {
  const std::vector<Gate>& gates = netlist.gates;
  std::vector<u32> readers(gates.size());
  for (const u32 output : netlist.outputs) readers[output] += 2;
  for (const Gate& gate : gates) {
    if (!gate.has_operands()) continue;
    readers[gate.a] += gate.remembers() ? 2 : 1;
    readers[gate.b] += gate.remembers() ? 2 : 1;
  }
  u64 luts = 0;
  std::vector<u32> inputs(gates.size(), 1);
  for (std::size_t number = 0; number < gates.size(); ++number) {
    const Gate& gate = gates[number];
    luts += gate.kind == Gate::Kind::code && gate.b > 1;
    if (gate.kind != Gate::Kind::both && gate.kind != Gate::Kind::either) continue;
    u32 needed = inputs[gate.a] + inputs[gate.b];
    if (needed > kLutWidth) {
      ++luts;
      needed = std::min(kLutWidth, 1 + std::min(inputs[gate.a], inputs[gate.b]));
    }
    luts += readers[number] > 1;
    inputs[number] = readers[number] > 1 ? 1 : needed;
  }
  return luts;
}

// Between two taps, three stages or more go into LUTs.
void add_shift_registers(const Netlist& netlist, Estimate& estimate) {
  std::map<u32, std::vector<u32>> taps;
  for (const Gate& gate : netlist.gates) {
    if (gate.kind == Gate::Kind::tap) taps[gate.a].push_back(gate.value);
  }
  for (auto& [source, places] : taps) {
    std::ranges::sort(places);
    u32 previous = 0;
    for (const u32 place : places) {
      const u32 stages = place - std::exchange(previous, place);
      estimate.flip_flops += stages < 3 ? stages : 0;
      estimate.luts += stages < 3 ? 0 : (stages + kLutShift - 1) / kLutShift;
    }
  }
}

void add_registers(const Netlist& netlist, Estimate& estimate) {
  for (const Gate& gate : netlist.gates) {
    estimate.flip_flops += gate.kind == Gate::Kind::flip_flop;
    estimate.luts += gate.kind == Gate::Kind::counted;
    if (gate.kind != Gate::Kind::pending) continue;
    estimate.flip_flops += std::bit_width(gate.value);
    estimate.luts += std::bit_width(gate.value) + 2;
  }
  for (const auto& [source, most] : netlist.reach(Gate::Kind::counted)) {
    estimate.flip_flops += std::bit_width(most);
    estimate.luts += 2;
  }
}

void add_pipeline(const Design& design, Estimate& estimate) {
  constexpr u32 kControlLuts = 10;
  constexpr u32 kStageBits = 11;
  const bool waits = design.followers.needs_next_byte();
  estimate.flip_flops +=
      design.width() * (design.outputs.size() + u64{design.stages() + waits} * kStageBits);
  estimate.luts += kControlLuts + (waits ? 4 * design.followers.bits() : 0);
  if (design.options.table == CircuitOptions::Table::logic) {
    estimate.luts += design.bits() >> kLutWidth;
  }
  if (!design.tables) return;
  estimate.luts += design.tables->state_bits;
  const u64 look_ups = design.width() * design.tables->levels.size();
  estimate.luts += look_ups * design.tables->tag().end();
  estimate.flip_flops += look_ups * design.tables->tag().end();
  if (!design.tables->packed || look_ups != 0) return;
  estimate.luts += design.tables->bytes.width();
  estimate.flip_flops += design.tables->bytes.width();
}

}  // namespace

Estimate estimate_of(const Design& design) {
  Estimate estimate{.luts = luts_of_gates(design.netlist)};
  add_shift_registers(design.netlist, estimate);
  add_registers(design.netlist, estimate);
  add_pipeline(design, estimate);
  return estimate;
}

}  // namespace statelane::circuit
