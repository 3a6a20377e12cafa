// Simulates an NFA with one bit a state. A byte is a mask and a shift over the words that hold a
// live state; only the states that branch or ask a question are followed one by one.
#pragma once

#include <vector>

#include "automata/nfa.h"
#include "simulate/conditions.h"

namespace statelane::simulate {

class BitNfa {
 public:
  struct Closure {
    bool accepts = false;
    bool unknown = false;     // a condition could not be settled, and counted as false
    bool looked_far = false;  // a condition read more than the two bytes at the offset
  };

  explicit BitNfa(const automata::Nfa& nfa);

  void clear() noexcept;
  void add(u32 state) noexcept;
  [[nodiscard]] bool empty() const noexcept { return low_ >= high_; }

  // Follows all that consumes nothing. It comes before each consume().
  Closure close(const Subject& subject, std::size_t at);
  void consume(u8 byte);
  // After close(): whether another byte could be consumed.
  [[nodiscard]] bool wants_more() const noexcept;

  // Appends the live states, ascending.
  void list(std::vector<u32>& states) const;
  [[nodiscard]] const automata::ByteClasses& classes() const noexcept { return classes_; }
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  [[nodiscard]] bool has(u32 state) const noexcept {
    return ((live_[state / 64] >> (state % 64)) & 1) != 0;
  }
  void reach(u32 state);
  void follow(u32 state, const Subject& subject, std::size_t at, Closure& closure);
  void remove(u32 first, u32 end) noexcept;
  const std::vector<u64>& consumers_of(u8 byte);

  const automata::Nfa& nfa_;
  automata::ByteClasses classes_;
  Conditions conditions_;
  std::vector<u64> live_;
  std::size_t low_ = 0;  // the live states are in words [low_, high_)
  std::size_t high_ = 0;
  std::vector<u64> branching_;
  std::vector<u64> consuming_;
  std::vector<std::vector<u64>> consumers_;  // by byte class, made on first use
  std::size_t consumer_bytes_ = 0;
  std::vector<u32> pending_;
};

}  // namespace statelane::simulate
