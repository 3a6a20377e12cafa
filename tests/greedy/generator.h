// Patterns and inputs that make a backtracker work: few letters, many groups, and repeats whose
// turns can be empty.
#pragma once

#include <random>
#include <string>

#include "statelane/pattern.h"

namespace statelane::test {

class BacktrackingCases {
 public:
  explicit BacktrackingCases(unsigned seed) : random_(seed) {}

  // A few are malformed.
  [[nodiscard]] Pattern pattern();
  // Valid UTF-8.
  [[nodiscard]] std::string input(unsigned most_pieces);

 private:
  unsigned below(std::size_t count) { return random_() % count; }
  std::string one_of(std::initializer_list<const char*> texts) {
    return texts.begin()[below(texts.size())];
  }
  std::string choice(unsigned depth);
  std::string item(unsigned depth);
  std::string quantifier();

  std::mt19937 random_;
};

}  // namespace statelane::test
