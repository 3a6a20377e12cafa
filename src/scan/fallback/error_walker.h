// The Walker of a rule with a distance: bit-parallel, or as sets of states if starts are needed.
// A thread's state counts its errors too, so a stream carries it like any other.
#pragma once

#include "scan/fallback/start_filter.h"
#include "scan/fallback/walker.h"
#include "simulate/simulation.h"

namespace statelane::scan {

class ErrorWalker {
 public:
  ErrorWalker(Image image, u32 rule);

  void advance(const Pass& pass, const Walker::Stretch& stretch, Threads& threads,
               std::vector<End>& ends);

  [[nodiscard]] std::size_t states() const noexcept { return std::size_t{nfa_.size()} * levels(); }
  [[nodiscard]] std::size_t memory() const noexcept {
    return sizeof(ErrorWalker) + nfa_bytes_ + simulation_->memory() + memory_of(partials_) +
           (start_filter_ ? start_filter_->memory() : 0);
  }

 private:
  [[nodiscard]] u32 levels() const noexcept { return tolerance_.distance + 1; }

  simulate::Tolerance tolerance_;
  simulate::SymbolNfa nfa_;
  std::size_t nfa_bytes_;
  std::unique_ptr<simulate::Simulation> simulation_;
  std::optional<StartFilter> start_filter_;
  std::vector<simulate::Partial> partials_;
};

}  // namespace statelane::scan
