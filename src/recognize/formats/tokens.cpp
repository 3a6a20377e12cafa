#include "recognize/formats/tokens.h"

#include <fmt/core.h>

#include <charconv>

#include "recognize/formats/fields.h"
#include "support/utf8.h"

namespace statelane::recognize {
namespace {

std::optional<u8> byte_named(std::string_view name) {
  if (name.size() == 1) return name.front();
  if (name == "<space>") return ' ';
  u8 byte = 0;
  if (name.size() == 6 && name.starts_with("<0x") &&
      std::from_chars(name.data() + 3, name.data() + 5, byte, 16).ec == std::errc() &&
      name_of_byte(byte) == name) {
    return byte;
  }
  return std::nullopt;
}

u32 symbol_of_byte(u8 byte, const SymbolTable& names) {
  if (names.empty()) return byte;
  const char letter = static_cast<char>(byte);
  if (const std::optional<u32> symbol = names.find({&letter, 1})) return *symbol;
  return names.find(name_of_byte(byte)).value_or(kNoSymbol);
}

u32 symbol_of_character(std::string_view text, const utf8::Character& character,
                        const SymbolTable& names) {
  if (names.empty()) return character.size != 0 ? character.code : kNoSymbol;
  if (character.size <= 1) return symbol_of_byte(text.front(), names);
  return names.find(text.substr(0, character.size)).value_or(kNoSymbol);
}

}  // namespace

std::string name_of_byte(u8 byte) {
  if (byte == ' ') return "<space>";
  return byte > ' ' && byte < 0x7F ? std::string(1, static_cast<char>(byte))
                                   : fmt::format("<0x{:02X}>", byte);
}

Tokens kind_of_name(std::string_view name) {
  if (byte_named(name)) return Tokens::bytes;
  return utf8::decode(bytes_of(name), 0).size == name.size() ? Tokens::characters : Tokens::words;
}

void name_bytes(const SymbolTable& names, automata::Alphabet& alphabet) {
  for (u32 byte = 0; byte < 256; ++byte) {
    alphabet.of_byte[byte] = alphabet.of_symbol(symbol_of_byte(static_cast<u8>(byte), names));
  }
}

std::vector<u32> symbols_of(std::string_view text, Tokens tokens, const SymbolTable& names) {
  std::vector<u32> symbols;
  if (tokens == Tokens::words) {
    for (auto word = take_field(text); !word.empty(); word = take_field(text)) {
      symbols.push_back((names.empty() ? number_in(word) : names.find(word)).value_or(kNoSymbol));
    }
  } else if (tokens == Tokens::characters) {
    while (!text.empty()) {
      const utf8::Character character = utf8::decode(bytes_of(text), 0);
      symbols.push_back(symbol_of_character(text, character, names));
      text.remove_prefix(std::max(character.size, 1U));
    }
  } else {
    for (const u8 byte : bytes_of(text)) symbols.push_back(symbol_of_byte(byte, names));
  }
  return symbols;
}

}  // namespace statelane::recognize
