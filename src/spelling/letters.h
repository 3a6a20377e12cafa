// Letters and their case, in Unicode.
#pragma once

#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::spelling {

[[nodiscard]] bool is_letter_or_mark(u32 code);
[[nodiscard]] bool is_capital(u32 code);

// The word's characters in lower case. A byte that is not UTF-8 becomes U+FFFD.
[[nodiscard]] std::u32string lower_case_characters(std::string_view word);

enum class Capitals {
  none,   // the first character is no capital
  first,  // it is, and some other letter is not; or it is the only letter
  all,
};

[[nodiscard]] Capitals capitals_of(std::string_view word);
// Raises the first letter or all letters, and lowers none. The word is UTF-8.
[[nodiscard]] std::string with_capitals(std::string_view word, Capitals capitals);

}  // namespace statelane::spelling
