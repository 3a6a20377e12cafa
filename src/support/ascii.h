// ASCII's case and white space. Other bytes are left alone.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane {

inline constexpr std::string_view kSpaces = " \t\r\n\f\v";
inline constexpr std::size_t kNowhere = std::string_view::npos;

[[nodiscard]] constexpr bool is_space(char c) noexcept {
  return c == ' ' || (c >= '\t' && c <= '\r');
}
[[nodiscard]] constexpr bool is_digit(int c) noexcept { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool is_alphanumeric(char c) noexcept {
  return is_digit(c) || is_letter(c);
}

// 36 if it is no digit in any base.
[[nodiscard]] constexpr unsigned digit_value(char c) noexcept {
  if (is_digit(c)) return c - '0';
  return is_letter(c) ? to_lower(c) - 'a' + 10 : 36;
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

// The result points into `text`, even if it is empty.
[[nodiscard]] constexpr std::string_view trimmed(std::string_view text) noexcept {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

}  // namespace statelane
