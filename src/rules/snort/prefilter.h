// One pattern that a Snort rule cannot hold without, for hardware that screens traffic.
//
// For `content:"GET"; content:"/cgi-bin/"; pcre:"/id=\d+/"`, any of the three would do. The longest
// content is best, since it is rare and cheap. Headers, offsets and negated options are ignored.
#pragma once

#include "rules/program.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// As Program::prefilters().
[[nodiscard]] std::vector<Prefilter> prefilters_of(const Rule& rule, const Rules& rules);

}  // namespace statelane::rules::snort
