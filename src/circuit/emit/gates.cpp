// Gates are single wires, and flip-flops are gathered into short vectors. Simulators are slow with
// long vectors that are driven bit by bit, and synthesis with long or very many always blocks.

#include "circuit/emit/gates.h"

namespace statelane::circuit {
namespace {

class GateWriter {
 public:
  GateWriter(const Design& design, Lines& lines)
      : design_(design), gates_(design.netlist.gates), lines_(lines), slot_(gates_.size()) {
    for (u32 number = 0; number < gates_.size(); ++number) {
      if (gates_[number].kind != Gate::Kind::flip_flop) continue;
      slot_[number] = static_cast<u32>(inputs_.size());
      inputs_.push_back(gates_[number].a);
    }
    for (const auto& [source, most] : design.netlist.reach(Gate::Kind::counted)) {
      run_bits_[source] = std::bit_width(most);
    }
  }

  void write() {
    declare_registers();
    for (u32 number = 0; number < gates_.size(); ++number) {
      if (const std::string value = definition(number); !value.empty()) {
        lines_.add("  wire n{} = {};", number, value);
      }
    }
    update_registers();
    const std::span<const u32> outputs = design_.netlist.outputs;
    lines_.add("  wire {} matched;", range_of(outputs.size()));
    for (u32 at = 0; at < outputs.size(); at += kVector) {
      const auto part = vector_at(outputs, at);
      lines_.add("  assign matched{} = {};", range_of(Field{at, static_cast<u32>(part.size())}),
                 joined(part));
    }
  }

 private:
  static constexpr u32 kVector = 32;

  static std::span<const u32> vector_at(std::span<const u32> all, std::size_t at) {
    return all.subspan(at, std::min<std::size_t>(kVector, all.size() - at));
  }

  void declare_registers() {
    for (u32 at = 0; at < inputs_.size(); at += kVector) {
      lines_.add("  reg {} active{};", range_of(vector_at(inputs_, at).size()), at / kVector);
    }
    for (const auto& [source, length] : design_.netlist.reach(Gate::Kind::tap)) {
      lines_.add("  reg {} shift{};", range_of(length), source);
    }
    for (const auto& [source, bits] : run_bits_)
      lines_.add("  reg {} run{};", range_of(bits), source);
    for (u32 number = 0; number < gates_.size(); ++number) {
      if (gates_[number].kind != Gate::Kind::pending) continue;
      lines_.add("  reg {} left{};", range_of(std::bit_width(gates_[number].value)), number);
    }
  }

  void update_registers() {
    for (u32 at = 0; at < inputs_.size(); at += kVector) {
      const auto part = vector_at(inputs_, at);
      add_register(fmt::format("active{}", at / kVector), part.size(), "clear", joined(part));
    }
    for (const auto& [source, length] : design_.netlist.reach(Gate::Kind::tap)) {
      const std::string older =
          length == 1 ? "" : fmt::format("shift{}{}, ", source, range_of(length - 1));
      lines_.add("  always @(posedge aclk) if (step) shift{} <= {{{}{}}};", source, older,
                 name(source));
    }
    for (const auto& [source, bits] : run_bits_) {
      add_register(fmt::format("run{}", source), bits, cleared_unless(source),
                   fmt::format("run{} + {}'d1", source, bits));
    }
    for (u32 number = 0; number < gates_.size(); ++number) {
      const Gate& gate = gates_[number];
      if (gate.kind != Gate::Kind::pending) continue;
      const u32 bits = std::bit_width(gate.value);
      add_register(
          fmt::format("left{}", number), bits, cleared_unless(gate.b),
          fmt::format("{0} ? {1}'d{2} : left{3} - {1}'d1", name(gate.a), bits, gate.value, number));
    }
  }

  void add_register(const std::string& target, u32 bits, const std::string& clear,
                    const std::string& next) {
    lines_.add("  always @(posedge aclk) if ({0}) {1} <= {2}'d0; else if (step) {1} <= {3};", clear,
               target, bits, next);
  }

  [[nodiscard]] std::string cleared_unless(u32 gate) const {
    return fmt::format("clear | step & ~({})", name(gate));
  }

  [[nodiscard]] std::string joined(std::span<const u32> gates) const {
    std::string text = "{";
    for (std::size_t i = gates.size(); i-- > 0;) {
      text.append(name(gates[i])) += i == 0 ? "}" : i % 8 == 0 ? ",\n      " : ", ";
    }
    return text;
  }

  // Empty if its name says all.
  [[nodiscard]] std::string definition(u32 number) const {
    const Gate& gate = gates_[number];
    switch (gate.kind) {
      case Gate::Kind::follows:
        return follower_test(design_.netlist.peeks[gate.value], gate.a);
      case Gate::Kind::code:
        return fmt::format("decoded{} == {}'d{}", range_of({gate.a, gate.b}), gate.b, gate.value);
      case Gate::Kind::both:
        return name(gate.a) + " & " + name(gate.b);
      case Gate::Kind::either:
        return name(gate.a) + " | " + name(gate.b);
      case Gate::Kind::counted:
        return fmt::format("run{} == {}'d{}", gate.a, run_bits_.at(gate.a), gate.value);
      case Gate::Kind::pending:
        return fmt::format("|left{}", number);
      default:
        return {};
    }
  }

  [[nodiscard]] std::string follower_test(const Followers& followers, u32 byte) const {
    const FollowerKinds& kinds = design_.followers;
    const std::string part =
        design_.width() == 1 ? "" : range_of({byte * kinds.bits(), kinds.bits()});
    std::string test;
    for (u32 kind = 0; kind < kinds.count(); ++kind) {
      if (!followers[kinds.examples[kind]]) continue;
      test += fmt::format("{}follower{} == {}'d{}", test.empty() ? "" : " || ", part, kinds.bits(),
                          kind);
    }
    return test;
  }

  [[nodiscard]] std::string name(u32 number) const {
    const Gate& gate = gates_[number];
    switch (gate.kind) {
      case Gate::Kind::zero:
        return "1'b0";
      case Gate::Kind::one:
        return "1'b1";
      case Gate::Kind::first:
        return "first";
      case Gate::Kind::member:
        return fmt::format("classes[{}]", gate.a * design_.classes.width() + gate.value);
      case Gate::Kind::inverse:
        return gates_[gate.a].kind == gate.kind ? name(gates_[gate.a].a) : '~' + name(gate.a);
      case Gate::Kind::flip_flop:
        return fmt::format("active{}[{}]", slot_[number] / kVector, slot_[number] % kVector);
      case Gate::Kind::tap:
        return fmt::format("shift{}[{}]", gate.a, gate.value - 1);
      default:
        return fmt::format("n{}", number);
    }
  }

  const Design& design_;
  const std::vector<Gate>& gates_;
  Lines& lines_;
  std::vector<u32> inputs_;      // of the flip-flops
  std::vector<u32> slot_;        // by gate, a flip-flop's place among them
  std::map<u32, u32> run_bits_;  // by the signal that is counted
};

}  // namespace

void add_gates(const Design& design, Lines& lines) { GateWriter(design, lines).write(); }

}  // namespace statelane::circuit
