#include "recognize/simulations.h"

namespace statelane::recognize {
namespace {

// Its units are column numbers of four bytes.
class SimulatedEngine final : public Engine {
 public:
  using Method = simulate::Simulation::Method;

  SimulatedEngine(Method method, const automata::Graph& graph, simulate::Tolerance tolerance)
      : method_(method),
        tolerance_(tolerance),
        states_(graph.states()),
        nfa_(simulate::symbol_nfa_of(graph)),
        simulation_(make_simulation(method, nfa_, tolerance)) {
    restart();
  }

  void restart() override {
    simulation_->clear();
    simulation_->add({});
    entered_.assign(1, {});
    close();
  }

  void feed(Bytes units) override {
    for (std::size_t at = 0; at < units.size() && alive_; at += sizeof(u32)) {
      simulation_->consume(load<u32>(&units[at]));
      if (at + sizeof(u32) == units.size() || simulation_->empty()) {
        entered_.clear();
        simulation_->list(entered_);
      }
      close();
    }
  }

  [[nodiscard]] bool alive() const override { return alive_; }
  [[nodiscard]] bool accepted() const override { return accepted_; }

  // The active states, and then what the method itself keeps: each one's errors for `sets`, a row
  // of bits for each number of errors for `bits`, and a column of distances for `dp`.
  void show(std::vector<TraceArray>& arrays) const override {
    const std::vector<std::int32_t> least = least_errors();
    TraceArray active{"q"};
    TraceArray errors{"errors"};
    for (u32 state = 0; state < states_; ++state) {
      if (least[state] < 0) continue;
      active.values.push_back(static_cast<std::int32_t>(state));
      errors.values.push_back(least[state]);
    }
    arrays.push_back(std::move(active));
    if (method_ == Method::sets && tolerance_.distance != 0) arrays.push_back(std::move(errors));
    if (method_ == Method::dynamic) arrays.push_back({"d", least});
    for (u32 row = 0; method_ == Method::bits && row <= tolerance_.distance; ++row) {
      TraceArray& bits = arrays.emplace_back(TraceArray{"R" + std::to_string(row)});
      for (const std::int32_t found : least)
        bits.values.push_back(static_cast<u32>(found) <= row ? 1 : 0);
    }
  }

 private:
  // For each state of the graph, the fewest errors with which it is active, or -1. A simulation
  // lists its states before their empty moves and deletions, so those are followed here.
  [[nodiscard]] std::vector<std::int32_t> least_errors() const {
    std::vector<std::int32_t> least(nfa_.size(), -1);
    for (std::vector<simulate::Partial> pending = entered_; !pending.empty();) {
      const auto [start, state, errors] = pending.back();
      pending.pop_back();
      if (static_cast<u32>(least[state]) <= errors) continue;
      least[state] = static_cast<std::int32_t>(errors);
      for (const u32 target : nfa_.moves_of(state)) pending.push_back({start, target, errors});
      if (tolerance_.edits && errors < tolerance_.distance && nfa_.states[state].consumes()) {
        pending.push_back({start, state + 1, errors + 1});
      }
    }
    // The graph's states follow one state that leads to its initial ones.
    return {least.begin() + 1, least.begin() + 1 + states_};
  }

  void close() {
    alive_ = !simulation_->empty();
    accepted_ = simulation_->close({}, 0).distance.has_value();
  }

  Method method_;
  simulate::Tolerance tolerance_;
  u32 states_;
  std::vector<simulate::Partial> entered_;  // by the last symbol that was fed
  simulate::SymbolNfa nfa_;
  std::unique_ptr<simulate::Simulation> simulation_;
  bool alive_ = false;
  bool accepted_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_simulated(simulate::Simulation::Method method,
                                       const Materials& materials, Parameters& parameters) {
  const Parameters::Range range{0, simulate::kMaxDistance, 0, {}, "distances have a limit"};
  const u32 errors = parameters.number("errors", range);
  const u32 mismatches = parameters.number("mismatches", range);
  if (errors != 0 && mismatches != 0) parameters.refuse("errors and mismatches exclude each other");
  return std::make_unique<SimulatedEngine>(method, *materials.nfa,
                                           simulate::Tolerance{errors + mismatches, errors != 0});
}

}  // namespace statelane::recognize
