// Chooses the states of a lexer to hard-code, and plans the branches of each. It knows no C.
//
// A lexer's time goes to mispredicted branches, so the plan avoids the branches that depend on the
// input most. A state that loops, such as the one inside an identifier, skips 16 bytes at a time
// without a branch. A state that mostly acts like such a loop tests only its exceptions, and then
// joins the loop: after "i", it tests for the `f` of `if`, and otherwise goes on as an identifier.
//
// Most hard-coded states do not test for the end of the input. They run only while more than
// `margin` bytes are left, and the table does the rest.
#pragma once

#include "recognize/lexer/keywords.h"

namespace statelane::recognize {

struct HotState {
  struct Branch {
    ByteSet bytes;
    LexerDfa::State target = LexerDfa::kNone;
    u64 taken = 0;  // on the sample
  };

  LexerDfa::State state = 0;
  // It compares its position with the margin. Every cycle of hard-coded states has such a state.
  bool checks_margin = false;
  // The bytes that lead back to it, if they are skipped with vectors.
  ByteSet vector_loop;
  // Most visits leave the loop at once, so its first byte is tested alone.
  bool peeks_before_loop = false;
  // Only of a start state. Tokens that begin with their first bytes are looked up, and not walked.
  std::optional<Keywords> keywords;
  std::vector<Branch> tests;  // tried in turn
  std::vector<Branch> cases;  // then switched on
  // Any other byte leads here. With `joins_loop`, it is left for that state to read.
  LexerDfa::State otherwise = LexerDfa::kNone;
  bool joins_loop = false;
};

struct HotStates {
  static constexpr u32 kVectorBytes = 16;

  std::vector<HotState> states;  // the most visited first
  u32 margin = 0;
};

[[nodiscard]] HotStates plan_hot_states(const LexerDfa& lexer, const LexerOptions& options);

// The set's runs of neighbouring bytes, each as its first and last.
[[nodiscard]] std::vector<std::pair<u8, u8>> ranges_of(const ByteSet& set);

}  // namespace statelane::recognize
