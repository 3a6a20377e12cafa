#include "circuit/automaton.h"

#include <fmt/core.h>

#include "statelane/error.h"

namespace statelane::circuit {

Automaton::Automaton() {
  add({State::Kind::never});
  add({State::Kind::always});
}

u32 Automaton::add(const State& state) {
  const std::array key{static_cast<u32>(state.kind), state.from, state.other, state.label,
                       state.count};
  const u32 number = state_numbers_.number_of(key);
  if (number < states_.size()) return number;
  if (number == kMaxStates) {
    throw Error(fmt::format("the NFA of these rules would pass {} states", kMaxStates));
  }
  states_.push_back(state);
  return number;
}

u32 Automaton::consume(State::Kind kind, u32 from, const ByteSet& set, u32 count) {
  if (from == kNever || set.empty()) return kNever;
  return add({.kind = kind, .from = from, .label = number_of(set), .count = count});
}

u32 Automaton::either(u32 a, u32 b) {
  if (a > b) std::swap(a, b);
  if (a == kNever || a == b) return b;
  return a == kAlways ? kAlways : add({State::Kind::either, a, b});
}

u32 Automaton::both(u32 from, u32 condition) {
  if (from == kNever || condition == kAlways || from == condition) return from;
  if (from == kAlways || condition == kNever) return condition;
  return add({State::Kind::both, from, condition});
}

u32 Automaton::negation(u32 state) {
  if (state == kNever) return kAlways;
  return state == kAlways ? kNever : add({State::Kind::negation, state});
}

// The count keeps it apart from every other.
u32 Automaton::open_feedback() {
  return add({.kind = State::Kind::feedback, .count = static_cast<u32>(states_.size())});
}

// One pass does, since a feedback is reached only through the state that it repeats.
std::vector<bool> Automaton::live() const {
  std::vector<bool> reached(states_.size());
  for (const u32 state : accepting) reached[state] = true;
  for (std::size_t state = states_.size(); state-- > 0;) {
    if (!reached[state]) continue;
    reached[states_[state].from] = true;
    reached[states_[state].other] = true;
  }
  return reached;
}

}  // namespace statelane::circuit
