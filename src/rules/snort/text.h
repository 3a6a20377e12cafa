// Small tools for the text of rules and of protocols.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/ascii.h"

namespace statelane::rules::snort {

// The views that these return point into `text`, even if they are empty.
// Each piece is trimmed. An empty text has none.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
// The first word and the rest, both trimmed.
[[nodiscard]] std::pair<std::string_view, std::string_view> first_word(std::string_view text);

// Removes `prefix` and the spaces after it, if it is there.
bool take(std::string_view& text, std::string_view prefix) noexcept;

template <class Value, std::size_t Size>
[[nodiscard]] std::optional<Value> look_up(const std::pair<std::string_view, Value> (&table)[Size],
                                           std::string_view name) noexcept {
  for (const auto& [key, value] : table) {
    if (key == name) return value;
  }
  return std::nullopt;
}

}  // namespace statelane::rules::snort
