// Small tools for the text of rules and of protocols.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules::snort {

[[nodiscard]] constexpr bool is_space(char byte) noexcept {
  return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

// 36 if it is no digit in any base.
[[nodiscard]] constexpr unsigned digit_value(char byte) noexcept {
  if (byte >= '0' && byte <= '9') return byte - '0';
  return is_letter(byte) ? to_lower(byte) - 'a' + 10 : 36;
}

// The views that these return point into `text`, even if they are empty.
[[nodiscard]] std::string_view trim(std::string_view text) noexcept;
// Each piece is trimmed. An empty text has none.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
// The first word and the rest, both trimmed.
[[nodiscard]] std::pair<std::string_view, std::string_view> first_word(std::string_view text);

// Removes `prefix` and the spaces after it, if it is there.
bool take(std::string_view& text, std::string_view prefix) noexcept;

[[nodiscard]] std::string lower_case(std::string_view text);
// `lower` is in lower case.
[[nodiscard]] bool equal_caseless(std::string_view text, std::string_view lower) noexcept;

template <class Value, std::size_t Size>
[[nodiscard]] std::optional<Value> look_up(const std::pair<std::string_view, Value> (&table)[Size],
                                           std::string_view name) noexcept {
  for (const auto& [key, value] : table) {
    if (key == name) return value;
  }
  return std::nullopt;
}

// Whether `word` is in a list of words, each of which has a space before and after it.
[[nodiscard]] bool is_listed(std::string_view list, std::string_view word) noexcept;

}  // namespace statelane::rules::snort
