#include "circuit/netlist.h"

namespace statelane::circuit {
namespace {

// Copies gates, each after the operands that it combines.
class GateSorter {
 public:
  explicit GateSorter(const std::vector<Gate>& gates)
      : gates_(gates), placed_(gates.size(), kUnplaced) {
    place(Netlist::kZero);
    place(Netlist::kOne);
  }

  u32 place(u32 root) {
    for (stack_.push_back(root); !stack_.empty();) {
      const u32 top = stack_.back();
      const Gate& gate = gates_[top];
      if (placed_[top] != kUnplaced) {
        stack_.pop_back();
      } else if (gate.combines() && placed_[gate.a] == kUnplaced) {
        stack_.push_back(gate.a);
      } else if (gate.combines() && placed_[gate.b] == kUnplaced) {
        stack_.push_back(gate.b);
      } else if (gate.kind == Gate::Kind::alias) {
        placed_[top] = placed_[gate.a];
      } else {
        placed_[top] = static_cast<u32>(sorted_.size());
        sorted_.push_back(gate);
      }
    }
    return placed_[root];
  }

  // Places what the registers take, which may add more of them, and renumbers all operands.
  std::vector<Gate> finish() {
    for (std::size_t done = 0; done < sorted_.size();) {
      Gate gate = sorted_[done];
      if (gate.has_operands()) gate = {gate.kind, place(gate.a), place(gate.b), gate.value};
      sorted_[done++] = gate;
    }
    return std::move(sorted_);
  }

 private:
  static constexpr u32 kUnplaced = ~u32{0};

  const std::vector<Gate>& gates_;
  std::vector<u32> placed_;
  std::vector<u32> stack_;
  std::vector<Gate> sorted_;
};

}  // namespace

std::map<u32, u32> Netlist::reach(Gate::Kind kind) const {
  std::map<u32, u32> largest;
  for (const Gate& gate : gates) {
    if (gate.kind == kind) largest[gate.a] = std::max(largest[gate.a], gate.value);
  }
  return largest;
}

FollowerKinds::FollowerKinds(const std::vector<Followers>& peeks) : examples{kPacketEnd} {
  automata::ListNumbers<u8> answers;
  for (u32 follower = 0; follower < kPacketEnd; ++follower) {
    std::vector<u8> answer;
    answer.reserve(peeks.size());
    for (const Followers& peek : peeks) answer.push_back(peek[follower]);
    kind_of[follower] = 1 + answers.number_of(answer);
    if (kind_of[follower] == count()) examples.push_back(follower);
  }
}

NetlistBuilder::NetlistBuilder() {
  add({Gate::Kind::zero});
  add({Gate::Kind::one});
}

u32 NetlistBuilder::add(const Gate& gate) {
  const std::array key{static_cast<u32>(gate.kind), gate.a, gate.b, gate.value};
  const u32 number = gate_numbers_.number_of(key);
  if (number == gates_.size()) gates_.push_back(gate);
  return number;
}

u32 NetlistBuilder::member(const ByteSet& set) {
  if (set.empty()) return Netlist::kZero;
  if (set.full()) return Netlist::kOne;
  // A class and its complement share a bit of memory.
  if (set.has(0xFF)) return inverse(member(~set));
  return add({.kind = Gate::Kind::member, .value = classes_.number_of(set)});
}

u32 NetlistBuilder::follows(const Followers& followers) {
  if (followers.none()) return Netlist::kZero;
  if (followers.all()) return Netlist::kOne;
  const auto [found, fresh] = peek_numbers_.try_emplace(followers, peeks_.size());
  if (fresh) peeks_.push_back(followers);
  return add({.kind = Gate::Kind::follows, .value = found->second});
}

// A wide field is compared in two halves, each of which fits a LUT and serves many codes.
u32 NetlistBuilder::code(const Field& field, u32 value) {
  constexpr u32 kLutInputs = 6;
  if (field.width <= kLutInputs) return add({Gate::Kind::code, field.offset, field.width, value});
  const u32 half = field.width / 2;
  const u32 low = code({field.offset, half}, value & ((1U << half) - 1));
  return both(low, code({field.offset + half, field.width - half}, value >> half));
}

u32 NetlistBuilder::inverse(u32 a) {
  if (a == Netlist::kZero) return Netlist::kOne;
  if (a == Netlist::kOne) return Netlist::kZero;
  return gates_[a].kind == Gate::Kind::inverse ? gates_[a].a : add({Gate::Kind::inverse, a});
}

u32 NetlistBuilder::both(u32 a, u32 b) {
  if (a > b) std::swap(a, b);
  if (a == Netlist::kOne || a == b) return b;
  return a == Netlist::kZero ? a : add({Gate::Kind::both, a, b});
}

u32 NetlistBuilder::either(u32 a, u32 b) {
  if (a > b) std::swap(a, b);
  if (a == Netlist::kZero || a == b) return b;
  return a == Netlist::kOne ? a : add({Gate::Kind::either, a, b});
}

u32 NetlistBuilder::flip_flop(u32 a) {
  return a == Netlist::kZero ? a : add({Gate::Kind::flip_flop, a});
}

u32 NetlistBuilder::tap(u32 a, u32 steps) {
  if (steps == 0 || a == Netlist::kZero || a == Netlist::kOne) return a;
  return add({.kind = Gate::Kind::tap, .a = a, .value = steps});
}

// The value keeps it apart from every other.
u32 NetlistBuilder::open_alias() {
  return add({.kind = Gate::Kind::alias, .value = static_cast<u32>(gates_.size())});
}

Netlist NetlistBuilder::finish(const std::vector<u32>& outputs) const {
  Netlist netlist;
  GateSorter sorter(gates_);
  for (const u32 output : outputs) netlist.outputs.push_back(sorter.place(output));
  netlist.gates = sorter.finish();
  for (Gate& gate : netlist.gates) {
    if (gate.kind == Gate::Kind::member) {
      netlist.classes.push_back(classes_.sets()[gate.value]);
      gate.value = static_cast<u32>(netlist.classes.size() - 1);
    } else if (gate.kind == Gate::Kind::follows) {
      netlist.peeks.push_back(peeks_[gate.value]);
      gate.value = static_cast<u32>(netlist.peeks.size() - 1);
    }
  }
  return netlist;
}

}  // namespace statelane::circuit
