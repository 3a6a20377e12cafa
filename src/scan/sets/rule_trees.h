// The set matcher's form of each rule, built when the input first needs it.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "scan/pass/pass.h"
#include "scan/sets/step_tree.h"
#include "syntax/facts.h"

namespace statelane::scan {

struct RuleTree {
  RuleTree(Image image, u32 rule)
      : tree(image, rule),
        facts(syntax::facts_of(image.trees(), image.root(rule))),
        alphabet(ClassTest::of(facts.alphabet)) {}

  StepTree tree;
  syntax::Facts facts;
  ClassTest alphabet;
  // The nanoseconds that finding a stream's states at the anchor has lately taken, by sets and by
  // walking.
  float carry_by_sets = 0;
  float carry_by_walking = 0;
  u64 serial = 0;  // of the last pass that used it,
  u64 work = 0;    // and what that spent on it
};

class RuleTrees {
 public:
  [[nodiscard]] RuleTree& of(const Pass& pass, u32 rule) {
    if (rule >= trees_.size()) [[unlikely]]
      trees_.resize(pass.image.size());
    std::unique_ptr<RuleTree>& entry = trees_[rule];
    if (!entry) [[unlikely]] {
      entry = std::make_unique<RuleTree>(pass.image, rule);
      bytes_ += sizeof(RuleTree) + entry->tree.memory();
    }
    if (std::exchange(entry->serial, pass.subject.serial) != pass.subject.serial) entry->work = 0;
    return *entry;
  }

  // Drops all if they have outgrown their budget. It comes between passes.
  void trim() noexcept {
    if (bytes_ <= kBudget) [[likely]]
      return;
    trees_.clear();
    bytes_ = 0;
  }

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(trees_) + bytes_; }

 private:
  static constexpr std::size_t kBudget = std::size_t{32} << 20;

  std::vector<std::unique_ptr<RuleTree>> trees_;
  std::size_t bytes_ = 0;
};

}  // namespace statelane::scan
