// The text of a logical combination: pattern ids joined by `!`, `&`, `|` and brackets, which bind
// in that order. Nothing here recurses, so brackets may nest to any depth.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::scan {

// One step of a formula in postfix order.
struct Term {
  // The operators bind more tightly as they go on.
  enum class Kind : u8 { bracket, either, both, negation, operand };

  Kind kind = Kind::operand;
  u32 operand = 0;
  std::size_t position = 0;  // in the text
};

// The result holds no bracket. Throws PatternError.
[[nodiscard]] std::vector<Term> parse_formula(std::string_view text);

// `stack` has room for one value a term.
template <class IsTrue>
[[nodiscard]] bool evaluate_formula(std::span<const Term> terms, std::span<u8> stack,
                                    IsTrue is_true) {
  std::size_t size = 0;
  for (const Term& term : terms) {
    if (term.kind == Term::Kind::operand) {
      stack[size++] = is_true(term.operand) ? 1 : 0;
    } else if (term.kind == Term::Kind::negation) {
      stack[size - 1] ^= 1;
    } else {
      const u8 right = stack[--size];
      u8& left = stack[size - 1];
      left = term.kind == Term::Kind::both ? left & right : left | right;
    }
  }
  return stack[0] != 0;
}

}  // namespace statelane::scan
