// ASCII's case and white space, as mail and its rules use them. Other bytes are left alone.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::inputs::mail {

inline constexpr std::string_view kSpaces = " \t\r\n\f\v";
inline constexpr std::size_t kNowhere = std::string_view::npos;

[[nodiscard]] constexpr bool is_space(char c) noexcept {
  return c == ' ' || (c >= '\t' && c <= '\r');
}
[[nodiscard]] constexpr bool is_digit(char c) noexcept { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool is_alphanumeric(char c) noexcept {
  return is_digit(c) || is_letter(c);
}

[[nodiscard]] inline bool is_ascii(std::string_view text) noexcept {
  u8 all = 0;
  for (const u8 byte : bytes_of(text)) all |= byte;
  return all < 0x80;
}

[[nodiscard]] constexpr bool contains(std::string_view text, std::string_view part) noexcept {
  return text.find(part) != kNowhere;
}

[[nodiscard]] inline std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(to_lower(c));
  return result;
}

// These two ignore case.
[[nodiscard]] constexpr bool same(std::string_view a, std::string_view b) noexcept {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return to_lower(x) == to_lower(y); });
}
[[nodiscard]] constexpr bool begins(std::string_view text, std::string_view prefix) noexcept {
  return same(text.substr(0, prefix.size()), prefix);
}

// Whether `word` is one of the words in `list`, which single spaces part.
[[nodiscard]] constexpr bool among(std::string_view word, std::string_view list) noexcept {
  for (std::size_t at = 0; at < list.size();) {
    const std::size_t end = std::min(list.find(' ', at), list.size());
    if (list.substr(at, end - at) == word) return true;
    at = end + 1;
  }
  return false;
}

[[nodiscard]] constexpr std::string_view trimmed(std::string_view text) noexcept {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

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
