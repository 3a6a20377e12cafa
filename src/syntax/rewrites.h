// Constructs that have no node of their own, or whose node depends on the options.
#pragma once

#include "syntax/cursor.h"
#include "syntax/forest.h"

namespace statelane::syntax {

[[nodiscard]] constexpr Node assertion_node(Assertion assertion) noexcept {
  return {.kind = Kind::assertion, .mode = static_cast<u8>(assertion)};
}

[[nodiscard]] Node caret(const Options& options);
[[nodiscard]] Node dollar(const Options& options, Forest& forest);
// \Z
[[nodiscard]] Node last_line_end(const Options& options, Forest& forest);
// \b, or \B if `negated`.
[[nodiscard]] Node word_boundary(bool negated, const Options& options, Forest& forest);
// Look-around for one \w.
[[nodiscard]] Node look_for_word(u8 mode, const Options& options, Forest& forest);
// \R
[[nodiscard]] Node line_break(const Options& options, Forest& forest);

}  // namespace statelane::syntax
