// What rules can have done to a buffer before they look at it.
#pragma once

#include <string>
#include <string_view>

#include "rules/snort/buffers.h"

namespace statelane::rules::snort {

// Each of these replaces `result`, which `text` may not point into.
void apply(Transform transform, std::string_view text, std::string& result);
void decode_escapes(std::string_view text, bool plus_is_space, std::string& result);
// Passes over white space, and stops at any other byte that is no digit of base 64.
void decode_base64(std::string_view text, std::string& result);

}  // namespace statelane::rules::snort
