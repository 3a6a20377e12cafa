// Assertions that depend only on the kinds of byte on the two sides of an offset.
#pragma once

#include <array>

#include "support/byte_set.h"
#include "support/utf8.h"

namespace statelane::syntax {

enum class Assertion : u8 {
  text_start,         // \A, \G, ^
  text_end,           // \z
  last_line_end,      // \Z, $
  line_start,         // (?m)^
  line_end,           // (?m)$
  crlf_line_start,    // (?m)^ where CR, LF and CRLF end lines
  crlf_line_end,      // (?m)$ likewise
  word_boundary,      // \b, in ASCII
  not_word_boundary,  // \B, in ASCII
  character_start,    // not before a UTF-8 continuation byte
};
inline constexpr unsigned kAssertions = 10;

// `last_newline` is a newline that ends the input, and occurs only after the offset.
enum class Side : u8 { edge, word, newline, carriage_return, continuation, other, last_newline };
inline constexpr unsigned kSides = 7;

inline constexpr std::array<Side, 256> kSideOf = [] {
  std::array<Side, 256> sides{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    sides[byte] = utf8::is_continuation(byte) ? Side::continuation : Side::other;
    if (kWordBytes.has(byte)) sides[byte] = Side::word;
  }
  sides['\n'] = Side::newline;
  sides['\r'] = Side::carriage_return;
  return sides;
}();

[[nodiscard]] constexpr bool holds(Assertion assertion, Side before, Side after) noexcept {
  const bool newline_next = after == Side::newline || after == Side::last_newline;
  const bool inside_crlf = before == Side::carriage_return && newline_next;
  switch (assertion) {
    case Assertion::text_start:
      return before == Side::edge;
    case Assertion::text_end:
      return after == Side::edge;
    case Assertion::last_line_end:
      return after == Side::edge || after == Side::last_newline;
    case Assertion::line_start:
      return before == Side::edge || (before == Side::newline && after != Side::edge);
    case Assertion::line_end:
      return after == Side::edge || newline_next;
    case Assertion::crlf_line_start:
      return before == Side::edge ||
             ((before == Side::newline || before == Side::carriage_return) && after != Side::edge &&
              !inside_crlf);
    case Assertion::crlf_line_end:
      return after == Side::edge || after == Side::carriage_return ||
             (newline_next && !inside_crlf);
    case Assertion::word_boundary:
      return (before == Side::word) != (after == Side::word);
    case Assertion::not_word_boundary:
      return (before == Side::word) == (after == Side::word);
    case Assertion::character_start:
      return after != Side::continuation;
  }
  return false;
}

[[nodiscard]] constexpr Side side_before(Bytes text, std::size_t at) noexcept {
  return at == 0 ? Side::edge : kSideOf[text[at - 1]];
}

[[nodiscard]] constexpr Side side_after(Bytes text, std::size_t at) noexcept {
  if (at == text.size()) return Side::edge;
  return at + 1 == text.size() && text[at] == '\n' ? Side::last_newline : kSideOf[text[at]];
}

}  // namespace statelane::syntax
