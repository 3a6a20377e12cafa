#include "recognize/simulations.h"

namespace statelane::recognize {
namespace {

// Its units are wide.
class SimulatedEngine final : public Engine {
 public:
  SimulatedEngine(simulate::Simulation::Method method, const automata::Graph& graph,
                  simulate::Tolerance tolerance)
      : nfa_(simulate::symbol_nfa_of(graph)),
        simulation_(make_simulation(method, nfa_, tolerance)) {
    restart();
  }

  void restart() override {
    simulation_->clear();
    simulation_->add({});
    close();
  }

  void feed(Bytes units) override {
    for (std::size_t at = 0; at < units.size() && alive_; at += sizeof(u32)) {
      simulation_->consume(load<u32>(&units[at]));
      close();
    }
  }

  [[nodiscard]] bool alive() const override { return alive_; }
  [[nodiscard]] bool accepted() const override { return accepted_; }

 private:
  void close() {
    alive_ = !simulation_->empty();
    accepted_ = simulation_->close({}, 0).distance.has_value();
  }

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
