// A DFA that is built as the text asks for it. States are numbered on first visit, so those that
// the text uses lie together.
//
// A state is a set of NFA states before its closure, with the kind of the last byte. The closure
// needs the next byte too, so it is part of the transition: a transition says whether a match ends
// before its byte. One that had to look further than that is not kept.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "simulate/bit_nfa.h"

namespace statelane::simulate {

class LazyDfa {
 public:
  // A state is the offset of its row.
  enum class State : u32 {};

  struct Move {
    State next;
    bool accepts;
  };

  // It uses `nfa` as scratch.
  LazyDfa(BitNfa& nfa, bool has_assertions);

  // The state with these NFA states at `at`. With `searching`, a match may start at every offset.
  State enter(std::span<const u32> states, bool searching, const Subject& subject, std::size_t at);
  // Appends its NFA states.
  void list(State state, std::vector<u32>& states) const;
  [[nodiscard]] bool is_dead(State state) const noexcept {
    return key_of(state).front() == 0 && key_of(state).size() == 1;
  }

  // Takes known transitions that end no match, up to `end`, and returns where it stopped.
  std::size_t run(State& state, const u8* text, std::size_t at, std::size_t end) const noexcept {
    u32 row = static_cast<u32>(state);
    for (; at < end; ++at) {
      const u32 next = table_[row + class_of_[text[at]]];
      if (next >= kAccepts) [[unlikely]]
        break;
      row = next;
    }
    state = State{row};
    return at;
  }

  // Takes any transition. The byte at `at` is not the subject's last, which assertions treat apart.
  Move step(State state, const Subject& subject, std::size_t at);
  // The bytes that are known to lead from the state back to it, and to end no match.
  [[nodiscard]] ByteSet loops(State state) const noexcept;

  // The number of transitions worked out so far.
  [[nodiscard]] u64 built() const noexcept { return built_; }
  void clear() noexcept;
  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(table_, keys_) + key_bytes_;
  }

 private:
  static constexpr u32 kAccepts = u32{1} << 31;
  static constexpr u32 kUnbuilt = ~u32{0};

  // The context of the state, then its NFA states.
  using Key = std::u32string;
  [[nodiscard]] const Key& key_of(State state) const noexcept {
    return *keys_[static_cast<u32>(state) / width_];
  }

  BitNfa& nfa_;
  const u8* class_of_;
  u32 width_;
  bool has_assertions_;
  std::vector<u32> table_;
  std::unordered_map<Key, State> states_;
  std::vector<const Key*> keys_;
  std::size_t key_bytes_ = 0;
  u64 built_ = 0;
  Key key_;
  std::vector<u32> listed_;
};

}  // namespace statelane::simulate
