// Finds the keywords in a lexer's DFA, so that they can be looked up and not walked.
//
// With the rules `if`, `int` and `[a-z]+`, a walk branches on each letter that may still belong to
// a keyword, and the processor often guesses wrong. But all three tokens end where the identifier
// would. So the lexer can skip to that end at once, and find the kind in a perfect hash table,
// which takes no branch.
#pragma once

#include "recognize/lexer/lexer_dfa.h"

namespace statelane::recognize {

struct Keywords {
  // A word is kept in two 64-bit numbers, lowest byte first, and ends with a zero byte.
  static constexpr std::size_t kLongest = 15;

  struct Word {
    std::array<u64, 2> bytes{};
    u32 kind = 0;
  };

  ByteSet first;  // a token that begins with one of these
  ByteSet rest;   // goes on for as long as these follow,
  u32 kind = 0;   // and has this kind unless it is one of the words
  std::vector<Word> words;

  u64 multiplier = 0;
  u32 bits = 0;
  std::vector<u32> slots;  // by hash, a word's index plus 1, or 0

  [[nodiscard]] u64 hash(const Word& word) const noexcept {
    return (word.bytes[0] + 3 * word.bytes[1]) * multiplier >> (64 - bits);
  }
};

// `identifier` is a state that loops. Nothing if no keyword from `start` is a special case of it.
[[nodiscard]] std::optional<Keywords> keywords_of(const LexerDfa& lexer, LexerDfa::State start,
                                                  LexerDfa::State identifier);

}  // namespace statelane::recognize
