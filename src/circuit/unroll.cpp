#include "circuit/unroll.h"

namespace statelane::circuit {

Netlist unrolled(const Netlist& netlist, u32 bytes, u32 code_bits) {
  Netlist wide{.gates = {{Gate::Kind::zero}, {Gate::Kind::one}},
               .classes = netlist.classes,
               .peeks = netlist.peeks};
  std::vector<std::vector<u32>> copies(bytes, {Netlist::kZero, Netlist::kOne});
  // A register's input may not have been copied yet, so its byte is noted until the end.
  std::vector<std::pair<u32, u32>> registers;
  for (u32 byte = 0; byte < bytes; ++byte) {
    for (Gate gate : std::span(netlist.gates).subspan(2)) {
      const u32 age = gate.kind == Gate::Kind::tap ? gate.value : 1;
      auto copy = static_cast<u32>(wide.gates.size());
      if (gate.kind == Gate::Kind::first && byte != 0) {
        copy = Netlist::kZero;
      } else if (gate.remembers() && age <= byte) {
        copy = copies[byte - age][gate.a];
      } else if (gate.remembers()) {
        const u32 steps = (age - byte + bytes - 1) / bytes;
        if (gate.kind == Gate::Kind::tap) gate.value = steps;
        registers.emplace_back(copy, byte + steps * bytes - age);
      } else if (gate.combines()) {
        gate = {gate.kind, copies[byte][gate.a], copies[byte][gate.b]};
      } else {
        gate.a += gate.kind == Gate::Kind::code ? byte * code_bits : byte;
      }
      if (copy == wide.gates.size()) wide.gates.push_back(gate);
      copies[byte].push_back(copy);
    }
    for (const u32 output : netlist.outputs) wide.outputs.push_back(copies[byte][output]);
  }
  for (const auto& [gate, byte] : registers) wide.gates[gate].a = copies[byte][wide.gates[gate].a];
  return wide;
}

}  // namespace statelane::circuit
