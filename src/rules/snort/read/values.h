// The values of options: numbers, ranges and strings.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// Thrown for a malformed rule.
struct Fault {
  const char* at = nullptr;  // in the rule's text
  std::string cause;
};

// Thrown for a rule that needs something we lack.
struct Unsupported {
  std::string cause;
};

// Removes `prefix` and the spaces after it, if it is there.
bool take(std::string_view& text, std::string_view prefix) noexcept;

[[noreturn]] void fail(std::string_view at, std::string cause);
// As in "expected a number, not 'x'".
[[noreturn]] void expected(std::string_view what, std::string_view found);
// In single quotes, and cut if it is long.
[[nodiscard]] std::string quoted(std::string_view text);

inline constexpr i64 kMost32 = 0xFFFF'FFFF;
inline constexpr i64 kFarthest = 0x7FFF'FFFF;  // of an offset, either way

// Both ends belong to it.
struct Range {
  i64 low = 0;
  i64 high = std::numeric_limits<i64>::max();
  bool negated = false;

  // Whether the value lies in it.
  [[nodiscard]] Expression test(const Expression& value) const {
    return negated ? !within(value, low, high) : within(value, low, high);
  }
};

// Decimal, or hexadecimal after 0x.
[[nodiscard]] i64 read_number(std::string_view text, i64 least = 0, i64 most = kMost32);
// `N`, or N after one of `= ! != < <= > >=`, or `A<>B`, `A<=>B` or `A-B`. With `inclusive`, the
// ends of `<>` belong to the range; with `dash_inclusive`, those of `-`.
[[nodiscard]] Range read_range(std::string_view text, i64 most, bool inclusive = false,
                               bool dash_inclusive = false);

// Takes a string in double quotes off the front of `text`, and returns what is between them.
[[nodiscard]] std::string_view take_string(std::string_view& text);
// What is between the quotes, if there are any.
[[nodiscard]] std::string_view unquoted(std::string_view text) noexcept;
[[nodiscard]] std::string unescaped(std::string_view text);
// The same, and `|0d 0a|` becomes bytes.
[[nodiscard]] std::string content_bytes(std::string_view text);

}  // namespace statelane::rules::snort
