// One expression of a compile call, as a Pattern.
#pragma once

#include <optional>

#include "hs/runtime/boundary.h"
#include "statelane/pattern.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::hs {

struct Expression {
  const char* text = nullptr;
  std::optional<std::size_t> literal_length;
  unsigned flags = 0;
  unsigned id = 0;
  const hs_expr_ext_t* ext = nullptr;
};

// Checks all that needs no parse. Throws Refusal.
[[nodiscard]] Pattern pattern_of(const Expression& expression);

// Replaces the forest's trees with the pattern's, and returns its root. Throws Refusal.
[[nodiscard]] syntax::Parsed parse_expression(const Pattern& pattern, syntax::Forest& forest);

// Throws Refusal if the pattern's bounds leave no room for a match.
void check_bounds(const Pattern& pattern, const syntax::Facts& facts);

}  // namespace statelane::hs
