// The escapes that mean the same inside and outside a class. The cursor is just past the backslash.
#pragma once

#include <optional>

#include "syntax/char_set.h"
#include "syntax/cursor.h"

namespace statelane::syntax {

// \d, \p{...} and their kind. Reads nothing if the escape is another.
[[nodiscard]] std::optional<CharSet> read_set_escape(Cursor& in);

// Reads any escape as one character. As in Hyperscan, a letter without a meaning stands for itself.
[[nodiscard]] u32 read_character_escape(Cursor& in);

}  // namespace statelane::syntax
