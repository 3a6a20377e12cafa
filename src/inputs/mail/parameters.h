// Reads the value of a Content-Type or Content-Disposition field, such as
// `text/plain; charset=utf-8; name*=utf-8''caf%C3%A9.txt`.
#pragma once

#include <string>
#include <string_view>

namespace statelane::inputs::mail {

// The type in lower case, as "text/plain". It is empty if the value does not start with one.
[[nodiscard]] std::string media_type(std::string_view raw);

// One parameter in UTF-8, or nothing if it is absent. Its quotes are removed, and the sections and
// the charset of RFC 2231 are undone.
[[nodiscard]] std::string parameter(std::string_view raw, std::string_view name);

}  // namespace statelane::inputs::mail
