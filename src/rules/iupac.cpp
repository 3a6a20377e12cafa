#include "rules/iupac.h"

#include <fmt/core.h>

#include <algorithm>

#include "statelane/error.h"
#include "support/bytes.h"

namespace statelane::rules {
namespace {

// A code's index has one bit for each of A, C, G and T.
constexpr std::string_view kCodesByBases = "-ACMGRSVTWYHKDBN";

// npos if the letter is no code.
std::size_t bases_of(char letter) noexcept {
  const auto code = static_cast<char>(letter & ~0x20);
  return kCodesByBases.find(code == 'U' ? 'T' : code);
}

std::string letters_of_code(std::string_view pattern, std::size_t at) {
  const std::size_t bases = bases_of(pattern[at]);
  if (bases == std::string_view::npos) {
    throw PatternError(fmt::format("'{}' is no IUPAC code for a base", pattern[at]), at);
  }
  std::string letters;
  for (std::size_t subset = 1; subset <= bases; ++subset) {
    if ((subset & ~bases) == 0) letters += kCodesByBases[subset];
  }
  return letters.find('T') == std::string::npos ? letters : letters + 'U';
}

// The size of the escape, group opening or POSIX class that starts `rest`; else 0. Their letters
// are no bases.
std::size_t size_of_syntax(std::string_view rest, bool in_class) {
  const auto through = [&](std::string_view closers, std::size_t from) {
    return std::min(rest.find_first_of(closers, from), rest.size() - 1) + 1;
  };
  const auto is_at = [&](std::size_t at, std::string_view any) {
    return at < rest.size() && any.find(rest[at]) != std::string_view::npos;
  };
  if (rest.starts_with('\\')) {
    if (is_at(1, "gkopPx") && is_at(2, "{<'")) return through("}>'", 3);
    return is_at(1, "x") ? 4 : 2 + std::size_t{is_at(1, "cpP")};
  }
  if (in_class) return rest.starts_with("[:") ? through("]", 2) : 0;
  if (rest.starts_with("(?#")) return through(")", 3);
  if (rest.starts_with("(?<") && is_at(3, "=!")) return 4;
  if (rest.starts_with("(?") && is_at(2, "=!>|")) return 3;
  return rest.starts_with("(?") || rest.starts_with("(*") ? through(":)>'", is_at(2, "'") ? 3 : 2)
                                                          : 0;
}

}  // namespace

bool is_code(char letter) noexcept { return bases_of(letter) != std::string_view::npos; }

bool code_matches(char code, char letter) noexcept {
  return is_code(letter) && (bases_of(letter) & ~bases_of(code)) == 0;
}

std::string spell_out_codes(std::string_view pattern, bool literal) {
  std::string result;
  bool in_class = false;
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    const std::string_view rest = pattern.substr(at);
    if (!literal && rest.starts_with("\\Q")) throw PatternError("\\Q cannot quote IUPAC codes", at);
    if (const std::size_t size = literal ? 0 : size_of_syntax(rest, in_class)) {
      result += rest.substr(0, size);
      at += size - 1;
    } else if (!is_letter(rest[0])) {
      if (literal && static_cast<u8>(rest[0]) < 0x80) {
        result += fmt::format("\\x{:02X}", static_cast<u8>(rest[0]));
        continue;
      }
      result += rest[0];
      in_class = rest[0] == '[' || (in_class && rest[0] != ']');
    } else if (in_class && rest.size() > 2 && rest[1] == '-' && rest[2] != ']') {
      throw PatternError("IUPAC codes cannot form a range", at);
    } else {
      const std::string letters = letters_of_code(pattern, at);
      result += in_class || letters.size() == 1 ? letters : '[' + letters + ']';
    }
  }
  return result;
}

}  // namespace statelane::rules
