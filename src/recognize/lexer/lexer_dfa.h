// One DFA for all the rules of a lexer. To find a token, walk from the start until there is no
// move, and go back to the last state that had an action.
//
// With the rules `if` and `[a-z]+`, the state after "if" ends a match of both, and has the action
// of the first. The state after "ifx" has that of the second, which wins by being longer.
//
// A last rule matches any one byte, so every state after a first byte has an action.
#pragma once

#include "recognize/lexer/token_file.h"
#include "support/byte_set.h"

namespace statelane::recognize {

struct LexerDfa {
  using State = automata::Dfa::State;
  static constexpr State kNone = automata::Dfa::kNone;

  automata::Dfa dfa;  // its own start means nothing
  // Two for each start condition: within a line, and at the start of one.
  std::vector<State> starts;
  std::vector<TokenAction> actions;  // number 0 stands for none
  std::vector<u32> action_of;        // by state

  [[nodiscard]] State step(State state, u8 byte) const noexcept {
    return dfa.step(state, dfa.alphabet.of_byte[byte]);
  }
  [[nodiscard]] bool has_moves(State state) const noexcept {
    return std::ranges::max(dfa.row(state)) != kNone;
  }
  // The bytes that lead from one state to the other.
  [[nodiscard]] ByteSet bytes_between(State from, State to) const noexcept;
};

// Warns of each rule that can never match. Throws Error past the limit on states.
[[nodiscard]] LexerDfa lexer_dfa_of(const TokenFile& file, const LexerOptions& options);

}  // namespace statelane::recognize
