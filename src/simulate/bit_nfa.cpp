#include "simulate/bit_nfa.h"

#include <algorithm>

namespace statelane::simulate {

using Op = automata::Nfa::Op;

BitNfa::BitNfa(const automata::Nfa& nfa)
    : nfa_(nfa),
      classes_(nfa),
      conditions_(nfa),
      live_(nfa.states.size() / 64 + 2),
      branching_(live_.size()),
      consuming_(live_.size()),
      consumers_(classes_.examples.size()) {
  for (std::size_t state = 0; state < nfa.states.size(); ++state) {
    const Op op = nfa.states[state].op;
    branching_[state / 64] |= u64{op != Op::byte} << (state % 64);
    consuming_[state / 64] |= u64{op == Op::byte || op == Op::run} << (state % 64);
  }
}

void BitNfa::clear() noexcept {
  for (std::size_t word = low_; word < high_; ++word) live_[word] = 0;
  low_ = high_ = 0;
}

void BitNfa::add(u32 state) noexcept {
  const std::size_t word = state / 64;
  low_ = empty() ? word : std::min(low_, word);
  high_ = std::max(high_, word + 1);
  live_[word] |= u64{1} << (state % 64);
}

void BitNfa::reach(u32 state) {
  if (has(state)) return;
  add(state);
  if (nfa_.states[state].op != Op::byte) pending_.push_back(state);
}

void BitNfa::remove(u32 first, u32 end) noexcept {
  end = static_cast<u32>(std::min<std::size_t>(end, high_ * 64));
  while (first < end) {
    const u32 count = std::min(end - first, 64 - first % 64);
    live_[first / 64] &= ~((~u64{0} >> (64 - count)) << (first % 64));
    first += count;
  }
}

void BitNfa::follow(u32 state, const Subject& subject, std::size_t at, Closure& closure) {
  const automata::Nfa::State& what = nfa_.states[state];
  switch (what.op) {
    case Op::run:
      // The earliest state of a run can do all that the later ones can. Dropping them keeps
      // `a.{0,1000}b` at a thousand sets of states.
      remove(state + 1, what.target);
      return reach(what.target);
    case Op::fork:
      reach(state + 1);
      return reach(what.target);
    case Op::jump:
      return reach(what.target);
    case Op::accept:
      closure.accepts = true;
      return;
    default: {
      const Truth truth = conditions_.check(what, subject, at);
      closure.looked_far = closure.looked_far || what.op != Op::assertion;
      closure.unknown = closure.unknown || truth == Truth::unknown;
      if (truth == Truth::yes) reach(state + 1);
    }
  }
}

BitNfa::Closure BitNfa::close(const Subject& subject, std::size_t at) {
  pending_.clear();
  for (std::size_t word = low_; word < high_; ++word) {
    for (u64 bits = live_[word] & branching_[word]; bits != 0; bits &= bits - 1) {
      pending_.push_back(static_cast<u32>(word * 64 + std::countr_zero(bits)));
    }
  }
  Closure closure;
  while (!pending_.empty()) {
    const u32 state = pending_.back();
    pending_.pop_back();
    follow(state, subject, at, closure);
  }
  return closure;
}

const std::vector<u64>& BitNfa::consumers_of(u8 byte) {
  std::vector<u64>& bits = consumers_[classes_.class_of[byte]];
  if (!bits.empty()) return bits;
  bits.resize(live_.size());
  consumer_bytes_ += memory_of(bits);
  for (std::size_t state = 0; state < nfa_.states.size(); ++state) {
    const automata::Nfa::State& what = nfa_.states[state];
    const bool takes =
        (what.op == Op::byte || what.op == Op::run) && nfa_.sets[what.value].has(byte);
    bits[state / 64] |= u64{takes} << (state % 64);
  }
  return bits;
}

void BitNfa::consume(u8 byte) {
  const std::vector<u64>& consumers = consumers_of(byte);
  u64 carry = 0;
  for (std::size_t word = low_; word < high_; ++word) {
    const u64 moving = live_[word] & consumers[word];
    live_[word] = moving << 1 | carry;
    carry = moving >> 63;
  }
  if (carry != 0) live_[high_++] = carry;
  while (low_ < high_ && live_[high_ - 1] == 0) --high_;
  while (low_ < high_ && live_[low_] == 0) ++low_;
  if (empty()) low_ = high_ = 0;
}

bool BitNfa::wants_more() const noexcept {
  for (std::size_t word = low_; word < high_; ++word) {
    if ((live_[word] & consuming_[word]) != 0) return true;
  }
  return false;
}

void BitNfa::list(std::vector<u32>& states) const {
  for (std::size_t word = low_; word < high_; ++word) {
    for (u64 bits = live_[word]; bits != 0; bits &= bits - 1) {
      states.push_back(static_cast<u32>(word * 64 + std::countr_zero(bits)));
    }
  }
}

std::size_t BitNfa::memory() const noexcept {
  return memory_of(live_, branching_, consuming_, consumers_, pending_) + consumer_bytes_;
}

}  // namespace statelane::simulate
