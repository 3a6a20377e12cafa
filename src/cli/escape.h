// Keeps users' bytes from being taken for anything but text.
#pragma once

#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::cli {

enum class Escape {
  line_breaks,  // only LF and CR, so that a result stays on one line
  terminal,     // all controls, and the bytes that are not UTF-8
  json,         // as the inside of a string; bytes that are not UTF-8 become U+FFFD
};

// The most that one byte becomes.
inline constexpr std::size_t kEscapeGrowth = 6;

// Returns the end of what it wrote.
[[nodiscard]] char* write_escaped(char* out, std::string_view text, Escape escape) noexcept;
[[nodiscard]] std::string escaped(std::string_view text, Escape escape);
[[nodiscard]] inline std::string printable(std::string_view text) {
  return escaped(text, Escape::terminal);
}

// With its quotes.
[[nodiscard]] inline std::string json_string(std::string_view text) {
  return '"' + escaped(text, Escape::json) + '"';
}

// The columns that printable text takes on a terminal.
[[nodiscard]] std::size_t width_of(std::string_view text);

// The same as write_escaped(), and quick for the usual text that needs nothing. It reads and writes
// up to 8 bytes too many.
template <Escape kEscape>
[[nodiscard]] inline char* write_padded(char* out, std::string_view text) noexcept {
  constexpr u64 kOnes = 0x0101010101010101;
  for (std::size_t at = 0; at < text.size(); at += 8) {
    const u64 word = load<u64>(text.data() + at);
    // The top bit of a byte is set if the byte is suspect, or if an earlier one is.
    const auto equals = [&](u8 byte) { return (word ^ (kOnes * byte)) - kOnes; };
    u64 suspects = (word - kOnes * ' ') & ~word;
    if constexpr (kEscape == Escape::terminal) suspects |= word | equals(0x7F);
    if constexpr (kEscape == Escape::json)
      suspects |= word | equals(0x7F) | equals('"') | equals('\\');
    suspects &= kOnes * 0x80;
    if (suspects != 0 && at + std::countr_zero(suspects) / 8 < text.size()) [[unlikely]] {
      return write_escaped(out, text, kEscape);
    }
    std::memcpy(out + at, &word, 8);
  }
  return out + text.size();
}

}  // namespace statelane::cli
