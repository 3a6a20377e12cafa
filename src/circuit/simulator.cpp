#include "circuit/simulator.h"

namespace statelane::circuit {

NetlistState::NetlistState(const Design& design)
    : design_(design), values_(design.netlist.gates.size()), held_(values_.size()) {
  std::map<u32, u32> ring_of;
  for (const auto& [source, length] : design.netlist.reach(Gate::Kind::tap)) {
    ring_of[source] = static_cast<u32>(rings_.size());
    rings_.push_back({source, std::vector<bool>(length)});
  }
  for (u32 number = 0; number < values_.size(); ++number) {
    const Gate& gate = design.netlist.gates[number];
    if (gate.kind == Gate::Kind::tap) {
      held_[number] = ring_of.at(gate.a);
    } else if (gate.remembers()) {
      registers_.push_back(number);
    }
  }
}

std::vector<u32> NetlistState::step(const Byte& byte) {
  for (u32 number = 0; number < values_.size(); ++number) values_[number] = value_of(number, byte);
  for (const u32 number : registers_) remember(number);
  for (auto& [source, bits] : rings_) bits[steps_ % bits.size()] = values_[source] != 0;
  ++steps_;
  std::vector<u32> outputs;
  for (u32 output = 0; output < design_.netlist.outputs.size(); ++output) {
    if (values_[design_.netlist.outputs[output]] != 0) outputs.push_back(output);
  }
  return outputs;
}

void NetlistState::clear() {
  for (const u32 number : registers_) held_[number] = 0;
}

bool NetlistState::value_of(u32 number, const Byte& byte) const {
  const Gate& gate = design_.netlist.gates[number];
  switch (gate.kind) {
    case Gate::Kind::first:
      return byte.first;
    case Gate::Kind::member:
      return design_.classes.read(byte.data, {gate.value, 1}) != 0;
    case Gate::Kind::follows:
      return design_.netlist.peeks[gate.value][design_.followers.examples[byte.follower_kind]];
    case Gate::Kind::code:
      return design_.tables->decoder.read(byte.decoder_address, {gate.a, gate.b}) == gate.value;
    case Gate::Kind::inverse:
      return values_[gate.a] == 0;
    case Gate::Kind::both:
      return (values_[gate.a] & values_[gate.b]) != 0;
    case Gate::Kind::either:
      return (values_[gate.a] | values_[gate.b]) != 0;
    case Gate::Kind::flip_flop:
    case Gate::Kind::pending:
      return held_[number] != 0;
    case Gate::Kind::tap: {
      const std::vector<bool>& bits = rings_[held_[number]].bits;
      return bits[(steps_ + bits.size() - gate.value) % bits.size()];
    }
    case Gate::Kind::counted:
      return held_[number] == gate.value;
    default:
      return gate.kind == Gate::Kind::one;
  }
}

void NetlistState::remember(u32 number) {
  const Gate& gate = design_.netlist.gates[number];
  const bool a = values_[gate.a] != 0;
  u32& held = held_[number];
  if (gate.kind == Gate::Kind::flip_flop) {
    held = a;
  } else if (gate.kind == Gate::Kind::counted) {
    held = a ? held + 1 : 0;
  } else if (values_[gate.b] == 0) {
    held = 0;
  } else {
    held = a ? gate.value : held - 1;
  }
}

CircuitModel::Outputs Simulator::clock(const CircuitModel::Inputs& inputs) {
  CircuitModel::Outputs outputs = shown_;
  outputs.ready = !inputs.reset && (!shown_.match_valid || inputs.match_ready);
  if (inputs.reset) {
    netlist_.clear();
    waiting_ = {};
    between_packets_ = true;
    stages_ = {};
    shown_ = {};
  }
  if (!outputs.ready) return outputs;

  const Stage& ripe = stages_[design_.stages() - 1];
  shown_ = {.match_valid = ripe.valid, .match_last = ripe.valid && ripe.last};
  if (ripe.valid) shown_.match = netlist_.step(ripe);
  if (shown_.match_last) netlist_.clear();
  stages_ = {admit(inputs), stages_[0], stages_[1]};
  if (design_.tables && stages_[1].valid) move_machine(stages_[1]);
  return outputs;
}

Simulator::Stage Simulator::admit(const CircuitModel::Inputs& inputs) {
  CircuitModel::Inputs byte = inputs;
  if (design_.followers.needs_next_byte()) {
    if (!inputs.valid && !waiting_.last) return {};
    byte = std::exchange(waiting_, inputs);
  }
  if (!byte.valid) return {};
  const u32 next = inputs.last && inputs.data == '\n' ? kLastNewline : inputs.data;
  const u32 kind = design_.followers.kind_of[byte.last ? kPacketEnd : next];
  return {{byte.data, std::exchange(between_packets_, byte.last), kind}, true, byte.last};
}

void Simulator::move_machine(Stage& stage) {
  const Tables& tables = *design_.tables;
  const u32 index = (stage.follower_kind * 256 + stage.data) % tables.bytes.words();
  const u32 column = tables.bytes.read(index, tables.column());
  if (stage.first) state_ = pair_row_ = 0;
  if (!tables.packed) {
    state_ = tables.moves.read(state_ << tables.column_bits | column, tables.move());
    stage.decoder_address = state_;
    return;
  }
  u64 move = tables.bytes.read(index, tables.single_move());
  const auto prefer = [&](const Memory& memory, u32 row) {
    const bool found =
        memory.read(row ^ column, tables.tag()) == (1U << tables.column_bits | column);
    if (found) move = memory.read(row ^ column, tables.move());
  };
  prefer(tables.pairs, pair_row_);
  prefer(tables.moves, state_);
  pair_row_ = tables.bytes.read(index, tables.pair_row());
  state_ = move & ((u64{1} << tables.state_bits) - 1);
  stage.decoder_address = move >> tables.state_bits;
}

}  // namespace statelane::circuit
