// Names, bytes and classes as text for drawings and listings.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "support/utf8.h"

namespace statelane {

// With controls, and bytes that are not UTF-8, as \xHH.
[[nodiscard]] inline std::string visible(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const utf8::Character character = utf8::decode(bytes_of(text), 0);
    const u32 size = std::max(character.size, 1U);
    if (character.size == 0 || character.code < ' ' ||
        (character.code >= 0x7F && character.code < 0xA0)) {
      for (const u8 byte : bytes_of(text.substr(0, size))) result += fmt::format("\\x{:02X}", byte);
    } else {
      result += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return result;
}

// Graphviz gives a meaning to backslashes and entities, and needs UTF-8.
[[nodiscard]] inline std::string dot_string(std::string_view text) {
  std::string result = "\"";
  for (const char byte : visible(text)) {
    if (byte == '"' || byte == '\\') result += '\\';
    result += byte;
    if (byte == '&') result += "amp;";
  }
  return result + '"';
}

[[nodiscard]] inline std::string byte_text(u32 byte) {
  if (byte <= ' ' || byte >= 0x7F) return fmt::format("\\x{:02X}", byte);
  const char letter = static_cast<char>(byte);
  return std::string_view("\\[]^-").find(letter) != std::string_view::npos
             ? std::string{'\\', letter}
             : std::string{letter};
}

// Ascending symbols, with runs of three or more as ranges.
template <class Spell>
[[nodiscard]] std::string ranges_text(std::span<const u32> symbols, std::string_view between,
                                      Spell spell) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < symbols.size(); first = ++last) {
    while (last + 1 < symbols.size() && symbols[last + 1] == symbols[last] + 1) ++last;
    if (last == first + 1) last = first;
    text += std::string(first != 0 ? between : "") + spell(symbols[first]);
    if (last != first) text += '-' + spell(symbols[last]);
  }
  return text;
}

// As a pattern would have it.
[[nodiscard]] inline std::string class_text(std::span<const u32> bytes) {
  if (bytes.size() == 1) return byte_text(bytes.front());
  if (bytes.size() == 256) return "any";
  if (bytes.size() <= 128) return '[' + ranges_text(bytes, "", byte_text) + ']';
  std::vector<u32> others;
  for (u32 byte = 0; byte < 256; ++byte) {
    if (!std::ranges::binary_search(bytes, byte)) others.push_back(byte);
  }
  return "[^" + ranges_text(others, "", byte_text) + ']';
}

}  // namespace statelane
