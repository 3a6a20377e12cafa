// A DFA that finds where the match from one start ends, as a backtracker would choose it, but reads
// each byte once.
//
// A state is the list of places in the program that the text so far can have led to, in the order
// in which a backtracker would try them. When one of them accepts, the later ones are dropped and
// the earlier ones go on, since a backtracker prefers them. The match ends at the last accept
// before the list is empty. For a|ab on "ab", the first branch accepts after "a" and drops the
// second; for ab|a the first branch goes on, and accepts later.
//
// Assertions need the next symbol, so a transition says whether a match ends before its symbol.
// States are built as the text asks for them.
//
// The scanner's lazy DFA cannot do this job: its states are unordered sets, which give every end.
#pragma once

#include <vector>

#include "automata/list_numbers.h"
#include "scan/decide/excerpt.h"
#include "scan/greedy/columns.h"
#include "scan/kernels/kernels.h"

namespace statelane::scan::greedy {

class ForwardDfa {
 public:
  struct Result {
    Outcome outcome = Outcome::none;  // Outcome::limit: the DFA has run out of memory for good
    std::size_t end = 0;              // of the match
    std::size_t reached = 0;          // how far it read
  };

  // Whether the program needs no look-around, counter or check for an empty turn of a loop.
  [[nodiscard]] static bool can_run(const Program& program) noexcept;

  // `program` outlives it.
  ForwardDfa(const Program& program, Columns columns, const Kernels& kernels);

  // Offsets count from the start of `text`. If `start` is 0, the text begins the input.
  [[nodiscard]] Result attempt(Bytes text, bool ends_input, std::size_t start) {
    // Most attempts end within a few known transitions, and need nothing but this loop.
    const u32* const table = table_.data();
    u32 entry = start == 0 ? start_of_input_ : start_after_[text[start - 1]];
    std::size_t end = kNoEnd;
    const std::size_t stop = std::min<std::size_t>(start + kStride, less_or_zero(text.size(), 4));
    std::size_t at = start;
    while (at < stop) {
      const Columns::Symbol symbol = columns_.symbol_at(text, at);
      const u32 next = table[(entry >> 1) + symbol.column];
      if (next == kUnbuilt) break;
      if ((next & kAccepts) != 0) end = at;
      if (next <= kAccepts) return finished(end, at);
      entry = next;
      at += symbol.size;
    }
    return go_on(text, ends_input, entry, {Outcome::none, end, at});
  }

 private:
  // An entry of the table is twice the offset of the next state's row, plus kAccepts if a match
  // ends before the symbol. Row 0 is the state with an empty list.
  static constexpr u32 kAccepts = 1;
  static constexpr u32 kUnbuilt = ~u32{0};
  static constexpr std::size_t kNoEnd = ~std::size_t{0};
  // After this many bytes, it looks whether the state loops and the rest of a run can be skipped.
  static constexpr std::size_t kStride = 16;

  // A step, and how many bytes of its text or members of its run have been read.
  struct Place {
    u32 step = 0;
    u32 count = 0;
  };

  [[nodiscard]] static Result finished(std::size_t end, std::size_t reached) noexcept {
    return {end == kNoEnd ? Outcome::none : Outcome::match, end, reached};
  }
  Result go_on(Bytes text, bool ends_input, u32 entry, Result so_far);
  Result finish_text(Bytes text, bool ends_input, u32 entry, Result so_far);
  [[nodiscard]] std::size_t skip_loop(u32 entry, Bytes text);
  u32 follow(u32 entry, u32 column);
  u32 build(u32 row, u32 column);
  bool explore(Place first, syntax::Side before, Columns::Example next);
  void read_text(Place place, u32 code);
  void add_next(Place place);
  [[nodiscard]] bool holds_code(const Step& step, u32 code) const noexcept;
  u32 entry_of_next();

  const Program& program_;
  Columns columns_;
  const Kernels& kernels_;
  bool has_assertions_ = false;
  bool needs_last_newline_ = false;
  std::vector<u32> table_;
  automata::ListNumbers<u64> states_;  // the kind of the last symbol, then the places
  std::array<u32, 256> start_after_{};
  u32 start_of_input_ = 0;
  // For each state and each value of kAccepts: one more than its index in `loops_`, if it has one.
  std::vector<u32> loop_numbers_;
  std::vector<ClassTest> loops_;

  // For building a transition. A mark is `serial_` if it was set for this transition.
  std::vector<u64> next_;
  std::vector<Place> stack_;
  std::vector<u32> entered_;    // a mark for each step: it was explored with a count of 0
  std::vector<u32> saturated_;  // likewise: this endless run is in `next_` with its least count
  u32 serial_ = 0;
};

}  // namespace statelane::scan::greedy
