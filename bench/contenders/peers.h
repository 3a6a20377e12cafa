// Engines that only tell which patterns match a block, so their jobs must be first-only.
#pragma once

#include <set>

#include "bench/contenders/contender.h"

namespace statelane::bench {

class Peer : public Contender {
 public:
  [[nodiscard]] std::size_t memory() const override { return 0; }
  // The ids of the patterns that it refused, or gave up on in some block.
  [[nodiscard]] const std::set<u32>& dropped() const noexcept { return dropped_; }

 protected:
  void drop(u32 id) { dropped_.insert(id); }

 private:
  std::set<u32> dropped_;
};

// All patterns in one RE2::Set. Throws Refusal when its DFA runs out of memory.
[[nodiscard]] std::unique_ptr<Peer> re2_peer(const Job& job);
// PCRE2's JIT, one pattern after another.
[[nodiscard]] std::unique_ptr<Peer> pcre2_peer(const Job& job);

}  // namespace statelane::bench
