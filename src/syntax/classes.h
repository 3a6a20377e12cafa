// Classes in square brackets.
#pragma once

#include "syntax/char_set.h"
#include "syntax/cursor.h"

namespace statelane::syntax {

// The cursor is at the opening bracket.
[[nodiscard]] CharSet read_class(Cursor& in);

}  // namespace statelane::syntax
