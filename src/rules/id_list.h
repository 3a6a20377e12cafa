// Hyperscan's lists: lines of `ID:/regex/flags{parameter=value,...}`, and `#` comments. A name
// may stand in place of the number.
#pragma once

#include <string_view>

#include "rules/modifiers.h"

namespace statelane::rules {

[[nodiscard]] bool is_id_list(std::string_view text, const Modifiers& modifiers);
void read_id_list(u32 source, const Modifiers& modifiers, RuleList& list);

}  // namespace statelane::rules
