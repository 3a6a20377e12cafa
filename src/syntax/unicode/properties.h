// Looks up Unicode properties and simple case folding.
#pragma once

#include <span>
#include <string_view>

#include "syntax/unicode/tables.h"

namespace statelane::syntax::unicode {

// By a name as the table spells it. Empty if there is none.
[[nodiscard]] std::span<const CodeRange> property(std::string_view name);
// By a name as it is written in \p{...}. Empty if there is none.
[[nodiscard]] std::span<const CodeRange> written_property(std::string_view written);

// The next character in the ring of those that differ only in case; `code` if it is alone.
[[nodiscard]] u32 next_case(u32 code);
// The links that start in `range`.
[[nodiscard]] std::span<const CaseLink> case_links(CodeRange range);

}  // namespace statelane::syntax::unicode
