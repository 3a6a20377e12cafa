// The subset construction, run on the NFA's gates. A state of the DFA is a set of flip-flops that
// are on. To find its moves, the gates are evaluated for 64 symbols at once, where a symbol is a
// class of bytes together with the kind of byte that follows. Few flip-flops are on at a time, so
// only the gates that they change are visited.
//
// automata/subsets.h cannot do this job. Negative look-behind, `first_only` and `max_offset` are
// "not" gates, so a flip-flop can be switched on because another one is off. No NFA arc says that.

#include "circuit/determinise.h"

#include <fmt/core.h>

#include <queue>

#include "automata/minimise.h"
#include "automata/nfa.h"
#include "statelane/error.h"

namespace statelane::circuit {
namespace {

using automata::Dfa;

class Determiniser {
 public:
  Determiniser(const Netlist& nfa, const FollowerKinds& kinds)
      : nfa_(nfa),
        kinds_(kinds),
        classes_(automata::Nfa{.sets = nfa.classes}),
        gates_(nfa.gates.size()),
        symbols_(classes_.examples.size() * kinds.count()),
        readers_(gates_) {
    for (u32 number = 0; number < gates_; ++number) {
      const Gate& gate = nfa.gates[number];
      if (gate.has_operands()) readers_[gate.a].push_back(number);
      if (gate.has_operands()) readers_[gate.b].push_back(number);
      if (gate.kind == Gate::Kind::first) start_.push_back(number);
    }
    for (u32 i = 0; i < nfa.outputs.size(); ++i) readers_[nfa.outputs[i]].push_back(gates_ + i);
  }

  Machine build() {
    Machine machine{.signals = static_cast<u32>(nfa_.outputs.size())};
    machine.announcements.number_of({});
    machine.dfa.alphabet = automata::Alphabet::numbered(symbols_);
    subsets_.number_of(start_);
    for (u32 symbol = 0; symbol < symbols_; symbol += 64) add_batch(symbol);
    for (u32 state = 0; state < subsets_.size(); ++state) add_state(state, machine);
    for (u32 kind = 0; kind < kinds_.count(); ++kind) {
      for (const u8 column : classes_.class_of) {
        machine.column_of.push_back(kind * classes_.examples.size() + column);
      }
    }
    return machine;
  }

 private:
  static constexpr u64 kMaxWork = 150'000'000;
  static constexpr u64 kMaxMoves = u64{1} << 23;

  // The gates' values for 64 symbols while no flip-flop is set.
  struct Batch {
    u32 size = 0;
    std::vector<u64> values;
    std::vector<u32> members;  // those that are set next, for some symbol
  };

  // A subset's members are flip-flops, and outputs numbered from gates_. This is what sets one.
  [[nodiscard]] u32 source_of(u32 member) const {
    return member < gates_ ? nfa_.gates[member].a : nfa_.outputs[member - gates_];
  }

  [[nodiscard]] bool is_member(u32 reader) const {
    return reader >= gates_ || nfa_.gates[reader].remembers();
  }

  static u64 combined(const Gate& gate, const std::vector<u64>& values) {
    if (gate.kind == Gate::Kind::inverse) return ~values[gate.a];
    return gate.kind == Gate::Kind::both ? values[gate.a] & values[gate.b]
                                         : values[gate.a] | values[gate.b];
  }

  [[nodiscard]] bool holds_for(const Gate& gate, u32 symbol) const {
    const std::size_t columns = classes_.examples.size();
    if (gate.kind == Gate::Kind::member) {
      return nfa_.classes[gate.value].has(classes_.examples[symbol % columns]);
    }
    if (gate.kind != Gate::Kind::follows) return gate.kind == Gate::Kind::one;
    return nfa_.peeks[gate.value][kinds_.examples[symbol / columns]];
  }

  void add_batch(u32 first) {
    // Its memory counts as work too.
    spend(4 * u64{gates_});
    Batch batch{std::min(64U, symbols_ - first), std::vector<u64>(gates_)};
    for (u32 number = 0; number < gates_; ++number) {
      const Gate& gate = nfa_.gates[number];
      u64& value = batch.values[number];
      if (gate.combines()) value = combined(gate, batch.values);
      for (u32 i = 0; i < batch.size && !gate.has_operands(); ++i) {
        value |= u64{holds_for(gate, first + i)} << i;
      }
    }
    for (u32 member = 0; member < gates_ + nfa_.outputs.size(); ++member) {
      if (is_member(member) && batch.values[source_of(member)] != 0)
        batch.members.push_back(member);
    }
    batches_.push_back(std::move(batch));
  }

  void add_state(u32 state, Machine& machine) {
    std::vector<u32> set;
    std::vector<u32> signals;
    for (const u32 member : subsets_[state]) {
      member < gates_ ? set.push_back(member) : signals.push_back(member - gates_);
    }
    machine.announcement_of.push_back(machine.announcements.number_of(signals));
    machine.dfa.is_final.push_back(0);
    for (Batch& batch : batches_) {
      step(set, batch);
      for (u32 i = 0; i < batch.size; ++i) {
        spend(next_[i].size());
        machine.dfa.next.push_back(subsets_.number_of(next_[i]));
      }
    }
  }

  // Fills next_, and leaves the batch as it was.
  void step(const std::vector<u32>& set, Batch& batch) {
    std::vector<u32> members = batch.members;
    std::vector<std::pair<u32, u64>> changed;
    std::priority_queue<u32, std::vector<u32>, std::greater<>> waiting;
    const auto change = [&](u32 gate, u64 value) {
      if (batch.values[gate] == value) return;
      changed.emplace_back(gate, std::exchange(batch.values[gate], value));
      for (const u32 reader : readers_[gate]) {
        is_member(reader) ? members.push_back(reader) : waiting.push(reader);
      }
      spend(8 * readers_[gate].size());
    };
    for (const u32 gate : set) change(gate, ~u64{0});
    while (!waiting.empty()) {
      const u32 gate = waiting.top();
      waiting.pop();
      change(gate, combined(nfa_.gates[gate], batch.values));
    }
    std::ranges::sort(members);
    members.erase(std::unique(members.begin(), members.end()), members.end());
    for (std::vector<u32>& subset : next_) subset.clear();
    for (const u32 member : members) {
      for (u64 bits = batch.values[source_of(member)]; bits != 0; bits &= bits - 1) {
        next_[std::countr_zero(bits)].push_back(member);
      }
    }
    for (const auto& [gate, value] : changed) batch.values[gate] = value;
  }

  void spend(u64 work) {
    work_ += work;
    if (work_ <= kMaxWork && u64{subsets_.size()} * symbols_ <= kMaxMoves) return;
    const u64 bits = u64{subsets_.size()} * symbols_ * std::bit_width(subsets_.size());
    throw Error(
        fmt::format("the DFA of these rules is too large to build: it was still growing at {} "
                    "states and {} Kbit; use the decomposed circuit, or fewer rules",
                    subsets_.size(), bits / 1024));
  }

  const Netlist& nfa_;
  const FollowerKinds& kinds_;
  automata::ByteClasses classes_;
  u32 gates_;
  u32 symbols_;
  std::vector<std::vector<u32>> readers_;
  std::vector<u32> start_;
  std::vector<Batch> batches_;
  automata::ListNumbers<u32> subsets_;
  std::array<std::vector<u32>, 64> next_;
  u64 work_ = 0;
};

void minimise(Machine& machine) {
  // The machine never stops, so every state counts as final, and none is dropped as useless.
  std::ranges::fill(machine.dfa.is_final, 1);
  automata::LabelledDfa least = automata::minimised(
      automata::LabelledDfa{std::move(machine.dfa), std::move(machine.announcement_of)});
  machine.dfa = std::move(least.dfa);
  machine.announcement_of = std::move(least.labels);
  automata::merge_equal_columns(machine.dfa);
  for (u32& column : machine.column_of) column = machine.dfa.alphabet.of_symbol(column);
}

}  // namespace

Machine determinised(const Netlist& nfa, const FollowerKinds& kinds) {
  Machine machine = Determiniser(nfa, kinds).build();
  minimise(machine);
  return machine;
}

}  // namespace statelane::circuit
