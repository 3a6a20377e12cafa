// Rules out the offsets where a long string with errors cannot start.
//
// A simulation that keeps starts pays for every start that it is given, in proportion to the
// string's length times its distance. One pass of Myers's bit-parallel algorithm, backward over the
// text with the reversed string, tells which of them lead to a match at all.
#pragma once

#include <optional>
#include <vector>

#include "simulate/simulation.h"

namespace statelane::scan {

class StartFilter {
 public:
  // Nothing unless the automaton is a string of byte classes that is long enough to gain.
  [[nodiscard]] static std::optional<StartFilter> of(const simulate::SymbolNfa& nfa,
                                                     simulate::Tolerance tolerance);

  // Examines the starts in [from, to).
  void examine(Bytes text, std::size_t from, std::size_t to);
  // False only if no match starts there, whatever follows the text.
  [[nodiscard]] bool may_start(std::size_t at) const noexcept {
    return at - from_ >= possible_.size() || possible_[at - from_];
  }

  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(masks_, column_) + possible_.capacity() / 8;
  }

 private:
  // 64 cells of a column of the table of distances. A bit tells whether its cell is one more, or
  // one less, than the cell above it.
  struct Word {
    u64 rises = ~u64{0};
    u64 falls = 0;
  };

  StartFilter(const simulate::SymbolNfa& nfa, u32 distance);
  // Moves to the next column, and returns how its last cell changes.
  [[nodiscard]] int step(u8 byte) noexcept;

  u32 size_;
  u32 distance_;
  std::vector<Word> column_;
  std::vector<u64> masks_;  // for each byte, the positions of the reversed string that take it
  std::size_t from_ = 0;
  std::vector<bool> possible_;
};

}  // namespace statelane::scan
