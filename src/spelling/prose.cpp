#include "spelling/prose.h"

#include <algorithm>

#include "spelling/letters.h"
#include "support/utf8.h"

namespace statelane::spelling {
namespace {

constexpr std::string_view kCurlyApostrophe = "\u2019";

enum class Sign { letter, digit, apostrophe, other };

Sign sign_of(utf8::Character character) {
  const u32 code = character.code;
  if (character.size == 0) return Sign::letter;
  if (code == '\'' || code == U'\u2019') return Sign::apostrophe;
  if ((code >= '0' && code <= '9') || code == '_') return Sign::digit;
  return is_letter_or_mark(code) ? Sign::letter : Sign::other;
}

std::string with_plain_apostrophes(std::string_view word) {
  std::string plain;
  for (std::size_t at = 0; (at = word.find(kCurlyApostrophe)) != std::string_view::npos;) {
    plain.append(word.substr(0, at)) += '\'';
    word.remove_prefix(at + kCurlyApostrophe.size());
  }
  return plain.append(word);
}

}  // namespace

std::optional<std::string_view> take_word(std::string_view& text) {
  while (!text.empty()) {
    std::size_t at = 0;
    std::size_t end = 0;  // of the last letter or digit
    bool has_digit = false;
    while (at < text.size()) {
      const utf8::Character character = utf8::decode(bytes_of(text), at);
      const Sign sign = sign_of(character);
      const bool after_letter = end != 0 && end == at;
      at += std::max(1U, character.size);
      if (sign == Sign::other || (sign == Sign::apostrophe && !after_letter)) break;
      if (sign != Sign::apostrophe) end = at;
      has_digit |= sign == Sign::digit;
    }
    const std::string_view word = text.substr(0, end);
    text.remove_prefix(at);
    if (!word.empty() && !has_digit) return word;
  }
  return std::nullopt;
}

std::optional<std::vector<Suggestion>> correct(const Speller& speller, std::string_view word,
                                               SuggestOptions options) {
  if (speller.contains(word)) return std::nullopt;
  options.ignore_case |= capitals_of(word) != Capitals::none;
  const std::string plain = with_plain_apostrophes(word);
  const auto is_listed = [&](std::string_view form) {
    return !speller.suggest(form, {0, options.ignore_case}).empty();
  };
  if (is_listed(plain) || (plain != word && is_listed(word))) return std::nullopt;
  return speller.corrections(plain, options);
}

}  // namespace statelane::spelling
