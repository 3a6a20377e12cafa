#include "spelling/prose.h"

#include <algorithm>

#include "support/utf8.h"
#include "syntax/unicode/properties.h"

namespace statelane::spelling {
namespace {

using Ranges = std::span<const syntax::CodeRange>;

constexpr std::string_view kCurlyApostrophe = "\u2019";

enum class Sign { letter, digit, apostrophe, other };

bool holds(Ranges ranges, u32 code) noexcept {
  const auto range = std::ranges::lower_bound(ranges, code, {}, &syntax::CodeRange::last);
  return range != ranges.end() && range->first <= code;
}

Sign sign_of(utf8::Character character) {
  static const Ranges kLetters = syntax::unicode::property("l");
  static const Ranges kMarks = syntax::unicode::property("m");
  const u32 code = character.code;
  if (character.size == 0) return Sign::letter;
  if (code == '\'' || code == U'\u2019') return Sign::apostrophe;
  if ((code >= '0' && code <= '9') || code == '_') return Sign::digit;
  const bool letter = code < 0x80 ? is_letter(code) : holds(kLetters, code) || holds(kMarks, code);
  return letter ? Sign::letter : Sign::other;
}

bool begins_with_capital(std::string_view word) {
  static const Ranges kCapitals = syntax::unicode::property("lu");
  return holds(kCapitals, utf8::decode(bytes_of(word), 0).code);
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
  options.ignore_case |= begins_with_capital(word);
  const std::string plain = with_plain_apostrophes(word);
  const auto is_listed = [&](std::string_view form) {
    return !speller.suggest(form, {0, options.ignore_case}).empty();
  };
  if (is_listed(plain) || (plain != word && is_listed(word))) return std::nullopt;
  return speller.suggest(plain, options);
}

}  // namespace statelane::spelling
