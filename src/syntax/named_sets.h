// The sets that have names: `.`, \d and its kind, and the POSIX classes.
#pragma once

#include <optional>
#include <string_view>

#include "syntax/char_set.h"
#include "syntax/cursor.h"

namespace statelane::syntax {

// \N, and `.` without (?s).
[[nodiscard]] CharSet not_newline(const Options& options);
// `letter` is one of d, h, s, v and w.
[[nodiscard]] CharSet shorthand(char letter, const Options& options);
// Nothing if the name is unknown.
[[nodiscard]] std::optional<CharSet> posix_class(std::string_view name, const Options& options);

}  // namespace statelane::syntax
