// The simulation by dynamic programming: one column of the table of distances, with a cell for each
// state. Its size does not depend on the distance. As in Ukkonen's cut-off, the cells past the last
// one that is within the distance are left alone.
#include <algorithm>
#include <utility>

#include "simulate/methods.h"

namespace statelane::simulate {
namespace {

class DistanceColumn final : public NfaSimulation {
 public:
  DistanceColumn(const SymbolNfa& automaton, Tolerance allowed)
      : NfaSimulation(automaton, allowed), cells_(automaton.size()) {}

  void clear() noexcept override {
    std::fill_n(cells_.begin(), used_, Cell{});
    used_ = 0;
  }

  void add(Partial partial) override { improve(partial.state, {partial.errors, partial.start}); }

  // One sweep settles all moves that lead forward. A loop that improves a cell takes another.
  Closure close(const Subject& subject, std::size_t at) override {
    Closure closure;
    Cell best;
    for (u32 from = 0; from != SymbolNfa::kNothing;) {
      u32 again = SymbolNfa::kNothing;
      for (u32 state = from; state < used_; ++state) {
        const Cell cell = cells_[state];
        if (!cell.is_live()) continue;
        const SymbolNfa::State& what = nfa().states[state];
        if (what.accepts) best = std::min(best, cell);
        if (what.consumes() && tolerance().edits && cell.errors < tolerance().distance) {
          improve(state + 1, {cell.errors + 1, cell.start});
        }
        for (const u32 target : open_moves(state, subject, at, closure)) {
          if (improve(target, cell) && target < state) again = std::min(again, target);
        }
      }
      from = again;
    }
    if (best.is_live()) closure.distance = best.errors;
    closure.start = best.start;
    return closure;
  }

  void consume(u32 symbol) override {
    const u32 allowed = tolerance().allowed_at(symbol);
    for (u32 state = std::exchange(used_, 0); state-- > 0;) {
      const Cell cell = std::exchange(cells_[state], {});
      if (!cell.is_live()) continue;
      if (nfa().takes(state, symbol)) improve(state + 1, cell);
      if (cell.errors >= allowed) continue;
      const SymbolNfa::State& what = nfa().states[state];
      if (what.consumes()) improve(state + 1, {cell.errors + 1, cell.start});
      if (what.skips && tolerance().edits) improve(state, {cell.errors + 1, cell.start});
    }
  }

  [[nodiscard]] bool empty() const noexcept override { return used_ == 0; }
  void list(std::vector<Partial>& partials) const override {
    for (u32 state = 0; state < used_; ++state) {
      const Cell& cell = cells_[state];
      if (cell.is_live()) partials.push_back({cell.start, state, cell.errors});
    }
  }
  [[nodiscard]] std::size_t memory() const noexcept override { return memory_of(cells_); }

 private:
  struct Cell {
    u32 errors = SymbolNfa::kNothing;
    u64 start = 0;

    [[nodiscard]] bool is_live() const noexcept { return errors != SymbolNfa::kNothing; }
    friend auto operator<=>(const Cell&, const Cell&) = default;
  };

  bool improve(u32 state, Cell cell) noexcept {
    if (cells_[state] <= cell) return false;
    cells_[state] = cell;
    used_ = std::max(used_, state + 1);
    return true;
  }

  std::vector<Cell> cells_;
  u32 used_ = 0;
};

}  // namespace

std::unique_ptr<Simulation> make_distance_column(const SymbolNfa& nfa, Tolerance tolerance) {
  return std::make_unique<DistanceColumn>(nfa, tolerance);
}

}  // namespace statelane::simulate
