// Simulates an NFA with a list of threads, each of which knows where its match started.
//
// Invariant: threads are ordered by start. Of two that reach one state only the first goes on, so
// each end comes with its leftmost start.
#pragma once

#include <optional>
#include <vector>

#include "automata/nfa.h"
#include "simulate/conditions.h"

namespace statelane::simulate {

struct Thread {
  u64 start = 0;
  u32 state = 0;

  friend auto operator<=>(const Thread&, const Thread&) = default;
};

class ThreadNfa {
 public:
  struct Step {
    std::optional<u64> match_start;  // of a match that ends at the offset
    bool asked = false;              // a condition was checked
  };

  explicit ThreadNfa(const automata::Nfa& nfa);

  // Moves `threads` over the byte at `at`, if there is one, and leaves the result in `next`. With
  // `new_start`, a match may start at the offset too.
  Step step(const Subject& subject, std::size_t at, const std::vector<Thread>& threads,
            std::optional<u64> new_start, std::vector<Thread>& next);

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(visited_, pending_); }

 private:
  void follow(Thread thread, const Subject& subject, std::size_t at, std::vector<Thread>& next,
              Step& step);

  const automata::Nfa& nfa_;
  Conditions conditions_;
  std::vector<u32> visited_;  // the round in which each state was last reached
  u32 round_ = 0;
  std::vector<u32> pending_;
};

}  // namespace statelane::simulate
