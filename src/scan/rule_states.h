// What a scanner builds for a rule once the input first needs it.
#pragma once

#include <memory>
#include <vector>

#include "scan/confirm/program.h"
#include "scan/decide/decider.h"
#include "scan/fallback/error_walker.h"
#include "scan/fallback/walker.h"

namespace statelane::scan {

struct RuleState {
  RuleState(Image image, u32 rule)
      : program(image, rule),
        facts(syntax::facts_of(image.trees(), image.root(rule))),
        alphabet(ClassTest::of(facts.alphabet)) {}

  // These hold for one pass.
  struct InPass {
    u64 serial = 0;
    u64 work = 0;             // spent on confirming
    std::size_t idle_at = 0;  // its walker found no match under way here
    u32 carry = kNone;        // its place among the rules to carry
    bool walking = false;
    bool deciding = false;
  } now;

  Program program;
  syntax::Facts facts;
  ClassTest alphabet;
  std::unique_ptr<Walker> walker;
  std::unique_ptr<ErrorWalker> error_walker;  // in its place, for a rule with a distance
  std::unique_ptr<Decider> decider;
};

class RuleStates {
 public:
  // Past this, DFAs stop growing, and all is dropped before the next pass.
  static constexpr std::size_t kBudget = std::size_t{32} << 20;

  explicit RuleStates(u32 rules) : states_(rules) {}

  [[nodiscard]] RuleState& of(const Pass& pass, u32 rule) {
    std::unique_ptr<RuleState>& state = states_[rule];
    if (!state) [[unlikely]] {
      state = std::make_unique<RuleState>(pass.image, rule);
      bytes_ += sizeof(RuleState) + state->program.memory();
    }
    if (state->now.serial != pass.subject.serial) state->now = {.serial = pass.subject.serial};
    return *state;
  }

  // Something in a state grew or shrank.
  void resized(std::size_t from, std::size_t to) noexcept { bytes_ += to - std::min(from, bytes_); }
  [[nodiscard]] bool is_full() const noexcept { return bytes_ > kBudget; }

  void trim() noexcept {
    if (!is_full()) [[likely]]
      return;
    for (auto& state : states_) state.reset();
    bytes_ = 0;
  }

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(states_) + bytes_; }

 private:
  std::vector<std::unique_ptr<RuleState>> states_;
  std::size_t bytes_ = 0;
};

}  // namespace statelane::scan
