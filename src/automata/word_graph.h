// The minimal acyclic DFA of a list of words, over bytes, stored as its arcs alone.
//
// Invariant: a state's arcs are neighbours, by ascending byte, and a state is the number of its
// first arc. State 0 has no arcs. Whether a state is final is kept on the arcs that enter it.
#pragma once

#include <string_view>
#include <vector>

#include "automata/dfa.h"

namespace statelane::automata {

class WordGraph {
 public:
  struct Arc {
    u8 byte = 0;
    bool ends_word = false;
    bool last = false;  // of its state's arcs
    u32 target = 0;
  };

  // A stored arc is its byte, these two bits, and its target.
  static constexpr u64 kEndsWord = 0x100;
  static constexpr u64 kLast = 0x200;
  static constexpr u32 kTargetShift = 10;

  // The words may come in any order, and repeat. Throws Error past a billion arcs.
  explicit WordGraph(std::vector<std::string_view> words);

  [[nodiscard]] u32 root() const noexcept { return root_; }

  // A state other than 0 has the arcs arc(state), arc(state + 1) and so on, to one that is `last`.
  [[nodiscard]] Arc arc(u32 number) const noexcept {
    const u64 bits = load<u64>(packed_.data() + std::size_t{number} * width_) & mask_;
    return {static_cast<u8>(bits), (bits & kEndsWord) != 0, (bits & kLast) != 0,
            static_cast<u32>(bits >> kTargetShift)};
  }

  [[nodiscard]] bool contains(std::string_view word) const noexcept;
  [[nodiscard]] std::size_t words() const noexcept { return words_; }
  [[nodiscard]] u32 arcs() const noexcept { return arcs_; }
  // In bytes: 3 for each arc up to 2^14 arcs, 4 up to 2^22, and then 5.
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(packed_); }

  // As a minimal table. Throws Error if that is too large.
  [[nodiscard]] Dfa table() const;

 private:
  std::vector<u8> packed_;
  u64 mask_ = 0;
  std::size_t words_ = 0;
  u32 width_ = 0;
  u32 arcs_ = 0;
  u32 root_ = 0;
  bool has_empty_word_ = false;
};

}  // namespace statelane::automata
