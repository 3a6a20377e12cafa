#include "spelling/letters.h"

#include <algorithm>

#include "support/utf8.h"
#include "syntax/facts.h"
#include "syntax/unicode/properties.h"

namespace statelane::spelling {
namespace {

using CodeRanges = std::span<const syntax::CodeRange>;

bool is_small_letter(u32 code) {
  static const CodeRanges kSmall = syntax::unicode::property("ll");
  return syntax::contains(kSmall, code);
}

// The lowest of the character's cases that passes the test, or else the character.
u32 in_case(u32 code, bool (*test)(u32)) {
  if (test(code)) return code;
  u32 best = code;
  for (u32 other = code; (other = syntax::unicode::next_case(other)) != code;) {
    // The micro sign and the iota subscript have lower numbers than the Greek letters.
    const bool is_symbol = other == U'\u00B5' || other == U'\u0345';
    if (test(other) && !is_symbol && (best == code || other < best)) best = other;
  }
  return best;
}

template <class Visit>
void for_each_character(std::string_view word, Visit visit) {
  for (std::size_t at = 0; at < word.size();) {
    const utf8::Character character = utf8::decode(bytes_of(word), at);
    visit(character.size == 0 ? u32{U'\uFFFD'} : character.code);
    at += std::max(1U, character.size);
  }
}

}  // namespace

bool is_letter_or_mark(u32 code) {
  static const CodeRanges kLetters = syntax::unicode::property("l");
  static const CodeRanges kMarks = syntax::unicode::property("m");
  if (code < 0x80) return is_letter(code);
  return syntax::contains(kLetters, code) || syntax::contains(kMarks, code);
}

bool is_capital(u32 code) {
  static const CodeRanges kCapitals = syntax::unicode::property("lu");
  return code < 0x80 ? code >= 'A' && code <= 'Z' : syntax::contains(kCapitals, code);
}

std::u32string lower_case_characters(std::string_view word) {
  std::u32string codes;
  for_each_character(word, [&](u32 code) {
    codes.push_back(code < 0x80 ? to_lower(code) : in_case(code, is_small_letter));
  });
  return codes;
}

Capitals capitals_of(std::string_view word) {
  if (!is_capital(utf8::decode(bytes_of(word), 0).code)) return Capitals::none;
  std::size_t capitals = 0;
  bool has_small = false;
  for_each_character(word, [&](u32 code) {
    capitals += is_capital(code) ? 1 : 0;
    has_small |= is_small_letter(code);
  });
  return capitals > 1 && !has_small ? Capitals::all : Capitals::first;
}

std::string with_capitals(std::string_view word, Capitals capitals) {
  std::string result;
  for_each_character(word, [&](u32 code) {
    if (capitals == Capitals::all || (capitals == Capitals::first && result.empty()))
      code = in_case(code, is_capital);
    result += text_of({utf8::encode(code).data(), utf8::size_of(code)});
  });
  return result;
}

}  // namespace statelane::spelling
