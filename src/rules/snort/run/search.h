// Finds one content in a buffer.
#pragma once

#include <string_view>

#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// The first start from `first` to `last` where the content stands, or -1. The content fits into
// the text at `last`. Adds to `work` about the number of bytes that it has looked at.
[[nodiscard]] i64 search(const Content& content, std::string_view text, i64 first, i64 last,
                         i64& work) noexcept;

}  // namespace statelane::rules::snort
