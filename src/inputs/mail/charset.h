// Turns the text of mail into UTF-8.
//
// A label means what the WHATWG Encoding Standard says, as it does in browsers and mail programs:
// "shift_jis" is Windows' code page 932, for one. Any other label is passed to iconv.
#pragma once

#include <string>
#include <string_view>

namespace statelane::inputs::mail {

// Labels are often wrong, so text that is valid UTF-8 stays as it is. With no label or an unknown
// one, other bytes are read as Windows-1252. A byte that a known charset lacks becomes U+FFFD.
[[nodiscard]] std::string to_utf8(std::string text, std::string_view label = {});

// The same for a few words, which may be valid UTF-8 by chance, so the label counts for more.
[[nodiscard]] std::string words_to_utf8(std::string text, std::string_view label);

}  // namespace statelane::inputs::mail
