// Reads the letters of a pattern as IUPAC's codes for bases.
#pragma once

#include <string>
#include <string_view>

namespace statelane::rules {

// A regular expression in which each code is a class: of its bases, and of the codes that stand for
// no others. T and U are one base. Throws PatternError for a letter that is no code.
[[nodiscard]] std::string spell_out_codes(std::string_view pattern, bool literal);

// Whether a letter of either case is a code.
[[nodiscard]] bool is_code(char letter) noexcept;
// Whether the class that spell_out_codes() makes of `code` holds `letter`.
[[nodiscard]] bool code_matches(char code, char letter) noexcept;

}  // namespace statelane::rules
