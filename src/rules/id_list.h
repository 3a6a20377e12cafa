// Hyperscan's lists: lines of `ID:/regex/flags{parameter=value,...}`, and `#` comments.
#pragma once

#include <string_view>

#include "rules/modifiers.h"

namespace statelane::rules {

[[nodiscard]] bool is_id_list(std::string_view text);
void read_id_list(u32 source, const Modifiers& modifiers, RuleList& list);

}  // namespace statelane::rules
