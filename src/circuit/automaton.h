// The NFA of a rule set, and the MNFAU that is made from it. Each state names the states that lead
// to it, and is either active or not at each offset of a packet. Equal states are one, so rules
// share their beginnings.
//
// Invariant: a state comes after those it names, unless it is a feedback.
#pragma once

#include <vector>

#include "automata/list_numbers.h"
#include "automata/set_numbers.h"

namespace statelane::circuit {

struct State {
  enum class Kind : u8 {
    never,
    always,
    // These consume bytes after `from`.
    byte,    // one of sets[label]
    loop,    // one or more of them
    up_to,   // 1 to `count` of them
    run,     // exactly `count` of them; only in an MNFAU
    string,  // strings[label]; only in an MNFAU
    // These consume nothing.
    either,     // `from` or `other`
    both,       // `from`, where the condition `other` holds
    negation,   // of `from`
    assertion,  // `label` is an Assertion
    peek,       // the next byte is in sets[label]
    feedback,   // the same as the later state `from`, which consumes bytes on the way there
  };

  Kind kind = Kind::never;
  u32 from = 0;
  u32 other = 0;
  u32 label = 0;
  u32 count = 0;

  [[nodiscard]] bool consumes() const noexcept {
    return kind >= Kind::byte && kind <= Kind::string;
  }
};

inline constexpr u32 kMaxStates = 2'000'000;

class Automaton {
 public:
  static constexpr u32 kNever = 0;
  static constexpr u32 kAlways = 1;

  Automaton();

  // Each returns a state that does what is asked, which may be an old one. Throws Error past
  // kMaxStates.
  u32 add(const State& state);
  u32 consume(State::Kind kind, u32 from, const ByteSet& set, u32 count = 0);
  u32 either(u32 a, u32 b);
  u32 both(u32 from, u32 condition);
  u32 negation(u32 state);
  u32 open_feedback();
  void close_feedback(u32 feedback, u32 from) { states_[feedback].from = from; }

  u32 number_of(const ByteSet& set) { return sets_.number_of(set); }

  [[nodiscard]] const std::vector<State>& states() const noexcept { return states_; }
  [[nodiscard]] const std::vector<ByteSet>& sets() const noexcept { return sets_.sets(); }
  // For each state, whether it leads to an accepting one.
  [[nodiscard]] std::vector<bool> live() const;

  automata::ListNumbers<u32> strings;  // of numbers of sets
  std::vector<u32> accepting;          // a state for each output

 private:
  std::vector<State> states_;
  automata::SetNumbers sets_;
  automata::ListNumbers<u32> state_numbers_;
};

inline constexpr ByteSet kUpperCase = ByteSet::range('A', 'Z');
inline constexpr ByteSet kLowerCase = ByteSet::range('a', 'z');

// With each of its letters in both cases.
[[nodiscard]] constexpr ByteSet folded(const ByteSet& set) noexcept {
  ByteSet result = set;
  result.words[1] |= std::rotl((set & (kUpperCase | kLowerCase)).words[1], 32);
  return result;
}

}  // namespace statelane::circuit
