// Turns the text of mail into UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace statelane::inputs::mail {

// Labels are often wrong, so text that is valid UTF-8 stays as it is. With no label or an unknown
// one, other bytes are read as Windows-1252. What a known charset lacks becomes U+FFFD.
[[nodiscard]] std::string to_utf8(std::string text, std::string_view charset = {});

}  // namespace statelane::inputs::mail
