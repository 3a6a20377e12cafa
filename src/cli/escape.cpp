#include "cli/escape.h"

#include <algorithm>
#include <clocale>
#include <cwchar>

#include "support/utf8.h"

namespace statelane::cli {
namespace {

// The controls of ASCII and Latin-1, and the marks that reorder the text around them.
constexpr bool is_control(u32 code) noexcept {
  return code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

char* write_code(char* out, char letter, u32 code, int digits) noexcept {
  *out++ = '\\';
  *out++ = letter;
  while (digits-- > 0) *out++ = "0123456789abcdef"[(code >> (4 * digits)) & 15];
  return out;
}

// What follows the backslash if the byte has a short escape; else 0.
constexpr char short_escape(char byte, Escape escape) noexcept {
  if (byte == '\n') return 'n';
  if (byte == '\r') return 'r';
  if (byte == '\t' && escape != Escape::line_breaks) return 't';
  return escape == Escape::json && (byte == '"' || byte == '\\') ? byte : '\0';
}

}  // namespace

char* write_escaped(char* out, std::string_view text, Escape escape) noexcept {
  for (std::size_t at = 0; at < text.size();) {
    const utf8::Character character = utf8::decode(bytes_of(text), at);
    const std::size_t size = std::max(character.size, 1U);
    if (const char letter = short_escape(text[at], escape); letter != '\0') {
      out = write_code(out, letter, 0, 0);
    } else if (escape == Escape::line_breaks ||
               (character.size != 0 && !is_control(character.code))) {
      out = std::copy_n(text.data() + at, size, out);
    } else if (escape == Escape::terminal && size == 1) {
      out = write_code(out, 'x', static_cast<u8>(text[at]), 2);
    } else {
      out = write_code(out, 'u', character.size == 0 ? 0xFFFD : character.code, 4);
    }
    at += size;
  }
  return out;
}

std::string escaped(std::string_view text, Escape escape) {
  std::string result(text.size() * kEscapeGrowth, '\0');
  result.resize(write_escaped(result.data(), text, escape) - result.data());
  return result;
}

std::size_t width_of(std::string_view text) {
  // wcwidth() knows only the characters of the thread's locale. Without this one, each counts 1.
  static auto* const kUtf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  auto* const previous = uselocale(kUtf8);
  std::size_t width = 0;
  for (std::size_t at = 0; at < text.size();) {
    const utf8::Character character = utf8::decode(bytes_of(text), at);
    const int columns = wcwidth(static_cast<wchar_t>(character.code));
    width += columns < 0 ? 1 : columns;
    at += std::max(character.size, 1U);
  }
  uselocale(previous);
  return width;
}

}  // namespace statelane::cli
