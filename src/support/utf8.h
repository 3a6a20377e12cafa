// Reads and writes UTF-8. Only well-formed sequences are characters: no overlong form, no
// surrogate, nothing past U+10FFFF.
#pragma once

#include <array>

#include "support/bytes.h"

namespace statelane::utf8 {

inline constexpr u32 kLastCodePoint = 0x10FFFF;

struct Character {
  u32 code = 0;
  u32 size = 0;  // 0: there is no character here
};

[[nodiscard]] constexpr bool is_continuation(u8 byte) noexcept { return (byte & 0xC0) == 0x80; }

[[nodiscard]] constexpr u32 size_of(u32 code) noexcept {
  return 1U + u32{code >= 0x80} + u32{code >= 0x800} + u32{code >= 0x10000};
}

// The character that starts at `at`.
[[nodiscard]] constexpr Character decode(Bytes text, std::size_t at) noexcept {
  if (at >= text.size()) return {};
  if (text[at] < 0x80) return {text[at], 1};
  const u32 size = std::countl_one(text[at]);
  if (size < 2 || size > 4 || size > text.size() - at) return {};
  u32 code = text[at] & (0x7FU >> size);
  for (u32 i = 1; i < size; ++i) {
    if (!is_continuation(text[at + i])) return {};
    code = code << 6 | (text[at + i] & 0x3FU);
  }
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (size_of(code) != size || surrogate || code > kLastCodePoint) return {};
  return {code, size};
}

// The character that ends at `at`.
[[nodiscard]] constexpr Character decode_before(Bytes text, std::size_t at) noexcept {
  for (u32 size = 1; size <= 4 && size <= at; ++size) {
    if (is_continuation(text[at - size])) continue;
    const Character found = decode(text, at - size);
    return found.size == size ? found : Character{};
  }
  return {};
}

// The offset of the first byte that belongs to no character, or else the size.
[[nodiscard]] inline std::size_t valid_size(Bytes text) noexcept {
  std::size_t at = 0;
  while (at < text.size()) {
    const bool ascii = at + 8 <= text.size() && (load<u64>(&text[at]) & 0x8080808080808080) == 0;
    const u32 size = ascii ? 8 : decode(text, at).size;
    if (size == 0) break;
    at += size;
  }
  return at;
}

// The first size_of(code) bytes count.
[[nodiscard]] constexpr std::array<u8, 4> encode(u32 code) noexcept {
  const u32 size = size_of(code);
  std::array<u8, 4> bytes{};
  for (u32 i = size - 1; i > 0; --i, code >>= 6) bytes[i] = 0x80 | (code & 0x3F);
  bytes[0] = static_cast<u8>(size == 1 ? code : (0xF00U >> size) | code);
  return bytes;
}

}  // namespace statelane::utf8
