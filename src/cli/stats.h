// The report of `scan --stats`: what was searched, and what was not.
#pragma once

#include <string>

#include "statelane/search/searcher.h"

namespace statelane::cli {

// A table for people, or one line of JSON.
[[nodiscard]] std::string format_stats(const SearchStats& stats, const Rules& rules, bool json);

}  // namespace statelane::cli
