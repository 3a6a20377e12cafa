// The basic simulation: a list of the active states, so a step costs nothing for the others.
//
// Invariant: the list is ordered by start. A way that reaches a state goes on only if it has fewer
// errors than all that came before it, since those can do whatever it can.
#include <algorithm>

#include "simulate/methods.h"

namespace statelane::simulate {
namespace {

class StateSets final : public NfaSimulation {
 public:
  StateSets(const SymbolNfa& automaton, Tolerance allowed)
      : NfaSimulation(automaton, allowed), visits_(automaton.size()) {}

  void clear() noexcept override { active_.clear(); }
  void add(Partial partial) override { active_.push_back(partial); }

  Closure close(const Subject& subject, std::size_t at) override {
    ++round_;
    closed_.clear();
    pending_.clear();
    Closure closure;
    for (const Partial& partial : active_) {
      follow(partial, subject, at, closure);
      while (!pending_.empty()) {
        const Partial next = pending_.back();
        pending_.pop_back();
        follow(next, subject, at, closure);
      }
    }
    return closure;
  }

  void consume(u32 symbol) override {
    const u32 allowed = tolerance().allowed_at(symbol);
    active_.clear();
    for (const auto& [start, state, errors] : closed_) {
      const SymbolNfa::State& what = nfa().states[state];
      if (nfa().takes(state, symbol)) {
        active_.push_back({start, state + 1, errors});
      } else if (what.consumes() && errors < allowed) {
        active_.push_back({start, state + 1, errors + 1});
      }
      if (what.skips && tolerance().edits && errors < allowed) {
        active_.push_back({start, state, errors + 1});
      }
    }
  }

  [[nodiscard]] bool empty() const noexcept override { return active_.empty(); }
  void list(std::vector<Partial>& partials) const override {
    partials.insert(partials.end(), active_.begin(), active_.end());
  }
  [[nodiscard]] std::size_t memory() const noexcept override {
    return memory_of(visits_, active_, closed_, pending_);
  }

 private:
  // The last way to reach a state.
  struct Visit {
    u64 round = 0;
    u32 errors = 0;
    u32 place = 0;  // in closed_
  };

  // Returns false if an earlier way makes this one useless.
  bool arrive(const Partial& partial) {
    Visit& visit = visits_[partial.state];
    const bool again = visit.round == round_;
    if (again && visit.errors <= partial.errors) return false;
    if (again && closed_[visit.place].start == partial.start) {
      closed_[visit.place].errors = visit.errors = partial.errors;
    } else {
      visit = {round_, partial.errors, static_cast<u32>(closed_.size())};
      closed_.push_back(partial);
    }
    return true;
  }

  // Takes deletions at once, and leaves empty moves in pending_.
  void follow(Partial partial, const Subject& subject, std::size_t at, Closure& closure) {
    for (; arrive(partial); ++partial.state, ++partial.errors) {
      const SymbolNfa::State& what = nfa().states[partial.state];
      if (what.accepts) {
        if (!closure.distance) closure.start = partial.start;
        closure.distance = std::min(closure.distance.value_or(partial.errors), partial.errors);
      }
      for (const u32 target : open_moves(partial.state, subject, at, closure)) {
        pending_.push_back({partial.start, target, partial.errors});
      }
      if (!what.consumes() || !tolerance().edits || partial.errors == tolerance().distance) return;
    }
  }

  std::vector<Visit> visits_;
  u64 round_ = 0;
  std::vector<Partial> active_;
  std::vector<Partial> closed_;
  std::vector<Partial> pending_;
};

}  // namespace

std::unique_ptr<Simulation> make_state_sets(const SymbolNfa& nfa, Tolerance tolerance) {
  return std::make_unique<StateSets>(nfa, tolerance);
}

}  // namespace statelane::simulate
