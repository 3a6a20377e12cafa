// The test for whole words. A pattern's own \b keeps ASCII letters away from its ends, and
// this keeps the other letters away. Writing those into each pattern of a long list, as a class of
// hundreds of ranges, made loading it some hundred times slower.
#pragma once

#include "scan/decide/excerpt.h"
#include "statelane/pattern.h"
#include "support/utf8.h"

namespace statelane::scan {

// No letter or digit beyond ASCII may touch a match. A Matcher and a search obey this flag, and the
// engine only stores it. So it is not public, but its value is in databases and never changes.
inline constexpr Flags kWholeWords{1U << 13};

// Whether the byte at `at` is part of a letter, a mark or a number beyond ASCII.
[[nodiscard]] bool is_in_wide_letter(Bytes bytes, std::size_t at);

// The offsets lie within the excerpt, or at its end. Both hold in the middle of a letter.
[[nodiscard]] inline bool has_wide_letter_at(const Excerpt& text, u64 offset) {
  const std::size_t at = offset - text.offset;
  return at < text.bytes.size() && text.bytes[at] >= 0x80 && is_in_wide_letter(text.bytes, at);
}

[[nodiscard]] inline bool has_wide_letter_before(const Excerpt& text, u64 offset) {
  return offset != text.offset && has_wide_letter_at(text, offset - 1);
}

// Where the character begins that the end of the excerpt cuts through; kNowhere if there is none.
[[nodiscard]] u64 start_of_cut_character(const Excerpt& text) noexcept;

}  // namespace statelane::scan
