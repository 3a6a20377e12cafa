// Reads whole rule files: their rules, variables, classes and thresholds.
#pragma once

#include <span>
#include <string_view>

#include "rules/program.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

[[nodiscard]] bool is_rule_file(std::string_view text);

// As ProgramFormat::load.
void read_files(std::span<const u32> sources, const Variables& variables, RuleList& list,
                Rules& rules);

}  // namespace statelane::rules::snort
