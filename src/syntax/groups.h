// What may follow an opening parenthesis.
#pragma once

#include "syntax/captures.h"
#include "syntax/cursor.h"

namespace statelane::syntax {

struct Opening {
  enum class Type {
    plain,         // (?:
    branch_reset,  // (?|
    wrapped,       // `node` is to be the parent of the contents
    reference,     // (?P=name), which is `node`; no group opens
    options,       // (?i); no group opens
  };

  Type type = Type::plain;
  Node node;
};

// Reads (*UTF) and (*UCP), which only the start of a pattern may hold.
void read_leading_options(Cursor& in);

// The cursor is at the parenthesis. Its options become those that hold after the opening.
[[nodiscard]] Opening read_opening(Cursor& in, Captures& captures);

}  // namespace statelane::syntax
