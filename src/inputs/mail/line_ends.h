// Lines of mail, which end in LF or CRLF.
#pragma once

#include <string>
#include <string_view>

#include "support/ascii.h"

namespace statelane::inputs::mail {

// With its LF, if it has one.
[[nodiscard]] constexpr std::string_view first_line(std::string_view text) noexcept {
  const std::size_t end = text.find('\n');
  return end == kNowhere ? text : text.substr(0, end + 1);
}

[[nodiscard]] constexpr bool is_empty_line(std::string_view line) noexcept {
  return line == "\n" || line == "\r\n";
}

// CRLF becomes LF.
[[nodiscard]] inline std::string with_plain_line_ends(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t at = text.find("\r\n"); at != kNowhere; at = text.find("\r\n")) {
    result.append(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  return result.append(text);
}

}  // namespace statelane::inputs::mail
