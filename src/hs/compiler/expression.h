// One expression of a compile call, as a Pattern.
#pragma once

#include <optional>

#include "hs/runtime/boundary.h"
#include "scan/report/extent.h"
#include "statelane/pattern.h"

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

// Throws Refusal if the pattern's bounds leave no room for a match of this extent.
void check_bounds(const Pattern& pattern, const scan::Extent& extent);

}  // namespace statelane::hs
