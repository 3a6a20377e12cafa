// Reads thresholds, as options of a rule and as lines of their own.
#pragma once

#include <string_view>

#include "rules/snort/read/networks.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

struct FilterLine {
  Filter filter;
  u32 gid = 1;  // 0 for all
  u32 sid = 0;  // 0 for all
};

// `keyword` is threshold, event_filter, detection_filter or suppress. Throws Fault and Unsupported.
[[nodiscard]] FilterLine read_filter(std::string_view keyword, std::string_view value,
                                     Networks& networks);

}  // namespace statelane::rules::snort
