// The half of `find` that answers patterns.
#pragma once

#include "cli/command.h"
#include "cli/find_output.h"
#include "index/query/shards.h"
#include "statelane/search/rules.h"

namespace statelane::cli {

// The rules are all patterns. Throws Error.
[[nodiscard]] Status answer_patterns(const indexing::Shards& shards, const Rules& rules,
                                     std::optional<bool> overlapping, FindGoal goal,
                                     FindOutput& output);

}  // namespace statelane::cli
