// The settings, such as (*UTF), that may open a pattern. Nothing may be put before them.
#pragma once

#include <string_view>

namespace statelane::syntax {

// The bytes that they take.
[[nodiscard]] inline std::size_t settings_size(std::string_view text) {
  std::size_t size = 0;
  while (text.substr(size).starts_with("(*")) {
    const std::size_t end =
        text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_=", size + 2);
    if (end == std::string_view::npos || text[end] != ')') break;
    size = end + 1;
  }
  return size;
}

}  // namespace statelane::syntax
