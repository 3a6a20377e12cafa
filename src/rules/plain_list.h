// Plain lists: one pattern a line, with no names, flags or comments.
#pragma once

#include "rules/lines.h"
#include "rules/modifiers.h"

namespace statelane::rules {

// Whether the first lines are all like `/regex/flags`, and some have flags.
[[nodiscard]] bool has_delimited_patterns(std::string_view text);

void read_plain_list(u32 source, const Modifiers& modifiers, RuleList& list);
void read_plain_pattern(const Line& line, const Modifiers& modifiers, RuleList& list);

}  // namespace statelane::rules
