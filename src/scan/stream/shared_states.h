// Rules that begin with the same nodes have the same first NFA states, and on any text the same
// ones are alive. So a stream stores such a state once, under one of the rules. This finds the
// others from the database alone, so that a shared state outlives the plan that chose to share it.
#pragma once

#include <map>
#include <vector>

#include "scan/pass/outputs.h"

namespace statelane::scan {

class SharedStates {
 public:
  // Appends each shared state to `carried`, once for each rule that has it.
  void spell_out(Image image, std::span<const Carried> shared, std::vector<Carried>& carried);

  [[nodiscard]] std::size_t memory() const noexcept { return bytes_; }

 private:
  [[nodiscard]] const std::vector<u32>& rules_that_begin_like(Image image, u32 rule, u32 nodes);

  std::map<std::pair<u32, u32>, std::vector<u32>> rules_;  // by rule and count of nodes
  std::size_t bytes_ = 0;
};

}  // namespace statelane::scan
