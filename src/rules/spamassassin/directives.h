// Enters single lines of a .cf file in a configuration.
#pragma once

#include <string_view>

#include "rules/lines.h"
#include "rules/spamassassin/config.h"

namespace statelane::rules::spamassassin {

// Whether a line that starts with this word defines a rule.
[[nodiscard]] bool defines_rule(std::string_view keyword);

// The line has no comment, and is no conditional. Throws PatternError with a position in it.
void apply_directive(const Line& line, Config& config);

}  // namespace statelane::rules::spamassassin
