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

std::vector<u32> NetlistState::step(const Word& word) {
  for (u32 number = 0; number < values_.size(); ++number) values_[number] = value_of(number, word);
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

bool NetlistState::value_of(u32 number, const Word& word) const {
  const Gate& gate = design_.netlist.gates[number];
  switch (gate.kind) {
    case Gate::Kind::first:
      return word.first;
    case Gate::Kind::member:
      return design_.classes.read(word.bytes[gate.a].data, {gate.value, 1}) != 0;
    case Gate::Kind::follows:
      return design_.netlist
          .peeks[gate.value][design_.followers.examples[word.bytes[gate.a].follower_kind]];
    case Gate::Kind::code: {
      const Memory& decoder = design_.tables->decoder;
      const u32 address = word.bytes[gate.a / decoder.width()].decoder_address;
      return decoder.read(address, {gate.a % decoder.width(), gate.b}) == gate.value;
    }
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
    std::ranges::fill(stages_, Stage{});
    shown_ = {};
  }
  if (!outputs.ready) return outputs;

  const Stage& ripe = stages_.back();
  shown_ = {.match_valid = ripe.valid, .match_last = ripe.valid && ripe.last};
  if (ripe.valid) shown_.match = netlist_.step(ripe);
  std::erase_if(shown_.match, [&](u32 bit) { return bit >= ripe.size * design_.outputs.size(); });
  if (shown_.match_last) netlist_.clear();
  std::shift_right(stages_.begin(), stages_.end(), 1);
  stages_[0] = admit(inputs);
  if (design_.tables && stages_[1].valid) {
    design_.tables->levels.empty() ? move_machine(stages_[1]) : look_up_levels(stages_[1]);
  }
  return outputs;
}

Simulator::Stage Simulator::admit(const CircuitModel::Inputs& inputs) {
  CircuitModel::Inputs word = inputs;
  if (design_.followers.needs_next_byte()) {
    if (!inputs.valid && !waiting_.last) return {};
    word = std::exchange(waiting_, inputs);
  }
  if (!word.valid) return {};
  const u32 width = design_.width();
  const auto size_of = [&](const CircuitModel::Inputs& given) {
    return given.last ? std::clamp(given.size, 1U, width) : width;
  };
  Stage stage{
      {.first = std::exchange(between_packets_, word.last)}, size_of(word), true, word.last};
  for (u32 i = 0; i < width; ++i) {
    const bool in_word = i + 1 < width;
    const u8 next = in_word ? word.more_data[i] : inputs.data;
    const bool next_is_last =
        in_word ? word.last && i + 2 == stage.size : inputs.last && size_of(inputs) == 1;
    const u32 follower = word.last && i + 1 >= stage.size ? kPacketEnd
                         : next_is_last && next == '\n'   ? kLastNewline
                                                          : next;
    stage.bytes[i] = {i == 0 ? word.data : word.more_data[i - 1],
                      design_.followers.kind_of[follower]};
  }
  return stage;
}

// The circuit spreads this over a stage for each level.
void Simulator::look_up_levels(Stage& stage) {
  const Tables& tables = *design_.tables;
  if (stage.first) columns_.assign(tables.levels.size(), 0);
  for (NetlistState::Byte& byte : std::span(stage.bytes).first(design_.width())) {
    columns_.pop_back();
    columns_.push_front(tables.bytes.read(byte.data, tables.column()));
    u32 row = tables.first_row;
    for (std::size_t depth = 0; depth < tables.levels.size(); ++depth) {
      const Memory& level = tables.levels[depth];
      const u32 column = columns_[depth];
      if (level.read(row ^ column, tables.tag()) != (1U << tables.column_bits | column)) break;
      const u64 move = level.read(row ^ column, tables.move());
      row = move & ((u64{1} << tables.state_bits) - 1);
      byte.decoder_address = move >> tables.state_bits;
    }
  }
}

void Simulator::move_machine(Stage& stage) {
  const Tables& tables = *design_.tables;
  NetlistState::Byte& byte = stage.bytes.front();
  const u32 index = (byte.follower_kind * 256 + byte.data) % tables.bytes.words();
  const u32 column = tables.bytes.read(index, tables.column());
  if (stage.first) state_ = pair_row_ = 0;
  if (!tables.packed) {
    state_ = tables.moves.read(state_ << tables.column_bits | column, tables.move());
    byte.decoder_address = state_;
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
  byte.decoder_address = move >> tables.state_bits;
}

}  // namespace statelane::circuit
