// Patterns and inputs that make a backtracker work: few letters, many groups, and repeats whose
// turns can be empty.
#pragma once

#include <string>

#include "statelane/pattern.h"
#include "support/random.h"

namespace statelane::test {

class BacktrackingCases {
 public:
  explicit BacktrackingCases(u64 seed) : random_(seed) {}

  // A few are malformed.
  [[nodiscard]] Pattern pattern();
  // Valid UTF-8.
  [[nodiscard]] std::string input(unsigned most_pieces);

 private:
  std::string choice(unsigned depth);
  std::string item(unsigned depth);
  std::string quantifier();

  Random random_;
};

}  // namespace statelane::test
