// Plain lists: one pattern a line, with no names, flags or comments.
#pragma once

#include "rules/lines.h"
#include "rules/modifiers.h"

namespace statelane::rules {

void read_plain_list(u32 source, const Modifiers& modifiers, RuleList& list);
void read_plain_pattern(const Line& line, const Modifiers& modifiers, RuleList& list);

}  // namespace statelane::rules
