// A place in a pattern's text, and the options that hold there.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include "statelane/error.h"
#include "support/ascii.h"
#include "support/utf8.h"

namespace statelane::syntax {

struct Options {
  bool utf8 = false;
  bool unicode_classes = false;
  bool crlf = false;
  bool plain_scripts = false;     // a script's name leaves out its extensions
  bool caseless = false;          // (?i)
  bool dot_all = false;           // (?s)
  bool multi_line = false;        // (?m)
  bool extended = false;          // (?x)
  bool extended_classes = false;  // (?xx)
  bool named_only = false;        // (?n)
  bool ungreedy = false;          // (?U)
  bool shared_names = false;      // (?J)
};

[[noreturn]] inline void fail(const std::string& cause, std::size_t position) {
  throw PatternError(cause, position);
}

[[noreturn]] inline void unsupported(const std::string& construct, std::size_t position) {
  throw PatternError(construct + " is not supported", position, PatternError::Kind::unsupported);
}

// Invariant: with `options.utf8`, the text is well-formed.
struct Cursor {
  static constexpr int kEnd = -1;
  // Numbers stop growing here, above every limit.
  static constexpr u32 kHuge = 1U << 24;

  std::string_view text;
  std::size_t at = 0;
  Options options;

  [[nodiscard]] bool done() const noexcept { return at == text.size(); }
  [[nodiscard]] int peek(std::size_t ahead = 0) const noexcept {
    return at + ahead < text.size() ? static_cast<u8>(text[at + ahead]) : kEnd;
  }
  [[nodiscard]] bool sees(std::string_view word) const noexcept {
    return text.substr(at).starts_with(word);
  }
  // The text from `start` up to here.
  [[nodiscard]] std::string since(std::size_t start) const {
    return std::string(text.substr(start, at - start));
  }

  bool take(char c) noexcept {
    const bool found = peek() == c;
    if (found) ++at;
    return found;
  }
  bool take(std::string_view word) noexcept {
    const bool found = sees(word);
    if (found) at += word.size();
    return found;
  }

  // There is one.
  u32 character() noexcept {
    const u8 byte = text[at];
    const auto found =
        options.utf8 && byte >= 0x80 ? utf8::decode(bytes_of(text), at) : utf8::Character{byte, 1};
    at += found.size;
    return found.code;
  }

  // Nothing if there is no digit.
  std::optional<u32> number(u32 base = 10, std::size_t most_digits = kHuge) noexcept {
    u32 value = 0;
    std::size_t digits = 0;
    for (; digits < most_digits && digit() < base; ++digits, ++at) {
      value = std::min(value * base + digit(), kHuge);
    }
    return digits == 0 ? std::nullopt : std::optional(value);
  }

  // In any base up to 36; else kHuge.
  [[nodiscard]] u32 digit(std::size_t ahead = 0) const noexcept {
    const int c = peek(ahead);
    if (is_digit(c)) return c - '0';
    return is_letter(c) ? to_lower(c) - 'a' + 10 : kHuge;
  }
};

}  // namespace statelane::syntax
