// The automaton of each rule, built when the input first needs it. An automaton reads every byte,
// so it is slow, but its time is linear whatever the rule and the text are.
#pragma once

#include <memory>
#include <unordered_map>

#include "scan/fallback/error_walker.h"
#include "scan/fallback/walker.h"
#include "scan/pass/outputs.h"
#include "scan/pass/tuning.h"

namespace statelane::scan {

class Automata {
 public:
  Automata(const Kernels& kernels, const Tuning& tuning, Outputs& out)
      : kernels_(kernels), use_dfa_(tuning.verify != Tuning::Verify::nfa), out_(out) {}

  // Moves `threads` over the stretch, and adds the matches that end in it to the outputs.
  void walk(const Pass& pass, u32 rule, Walker::Stretch stretch, Threads& threads);
  // Adds to the outputs the states at the anchor of `threads`, which are at `from`, and of the
  // matches that start from there on.
  void carry(const Pass& pass, u32 rule, std::size_t from, Threads& threads);
  // The number of states of the rule's NFA.
  [[nodiscard]] std::size_t states(const Pass& pass, u32 rule);
  // The longest match of a rule without a distance.
  [[nodiscard]] u64 max_width(const Pass& pass, u32 rule);

  // Drops all if they have outgrown their budget. It comes between passes.
  void trim() noexcept {
    if (bytes_ <= kBudget) [[likely]]
      return;
    walkers_.clear();
    error_walkers_.clear();
    bytes_ = 0;
  }
  [[nodiscard]] std::size_t memory() const noexcept { return bytes_ + memory_of(found_); }

 private:
  // Past this, DFAs stop growing.
  static constexpr std::size_t kBudget = std::size_t{32} << 20;

  template <class Use>
  auto with_walker(const Pass& pass, u32 rule, Use use);

  const Kernels& kernels_;
  bool use_dfa_;
  Outputs& out_;
  std::unordered_map<u32, Walker> walkers_;
  std::unordered_map<u32, ErrorWalker> error_walkers_;  // for the rules with a distance
  std::size_t bytes_ = 0;
  std::vector<End> found_;
};

}  // namespace statelane::scan
