// Small tools for the text of rules and of protocols. The views that they return point into their
// argument, even if they are empty.
#pragma once

#include <charconv>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "support/ascii.h"

namespace statelane::rules::words {

[[nodiscard]] constexpr bool is_word_byte(char c) noexcept {
  return is_alphanumeric(c) || c == '_';
}

// The longest start of `text` whose bytes all pass the test.
template <class Test>
[[nodiscard]] constexpr std::string_view leading(std::string_view text, Test test) noexcept {
  return text.substr(0, std::find_if_not(text.begin(), text.end(), test) - text.begin());
}

template <class Test>
[[nodiscard]] constexpr bool consists_of(std::string_view text, Test test) noexcept {
  return !text.empty() && std::all_of(text.begin(), text.end(), test);
}

// Removes the first word from `text`, with the white space around it.
constexpr std::string_view take_word(std::string_view& text) noexcept {
  text = trimmed(text);
  const std::string_view word = leading(text, [](char c) { return !is_space(c); });
  text = trimmed(text.substr(word.size()));
  return word;
}

// The first word and the rest, both trimmed.
[[nodiscard]] constexpr std::pair<std::string_view, std::string_view> first_word(
    std::string_view text) noexcept {
  const std::string_view word = take_word(text);
  return {word, text};
}

// Each piece is trimmed. An empty text has none.
[[nodiscard]] inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  if (trimmed(text).empty()) return pieces;
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t end = std::min(text.find(separator, at), text.size());
    pieces.push_back(trimmed(text.substr(at, end - at)));
    at = end + 1;
  }
  return pieces;
}

// Removes all up to the first `stop`, and that too.
constexpr std::string_view take_until(std::string_view& text, char stop) noexcept {
  const std::string_view piece = text.substr(0, text.find(stop));
  text.remove_prefix(std::min(piece.size() + 1, text.size()));
  return piece;
}

// Nothing unless all of `text` is the number.
template <class Number, class... Base>
[[nodiscard]] std::optional<Number> number_of(std::string_view text, Base... base) noexcept {
  Number number{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number, base...);
  if (error != std::errc() || stop != end) return std::nullopt;
  return number;
}

template <class Value, std::size_t Size>
[[nodiscard]] std::optional<Value> look_up(const std::pair<std::string_view, Value> (&table)[Size],
                                           std::string_view name) noexcept {
  for (const auto& [key, value] : table) {
    if (key == name) return value;
  }
  return std::nullopt;
}

}  // namespace statelane::rules::words
