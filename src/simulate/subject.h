// The text that an automaton runs over, and what assertions say about it.
#pragma once

#include <array>

#include "syntax/assertion.h"

namespace statelane::simulate {

// In a stream, the bytes that would settle a question may be yet to come.
enum class Truth : u8 { no, yes, unknown };

[[nodiscard]] constexpr Truth negated_if(bool negate, Truth truth) noexcept {
  if (!negate || truth == Truth::unknown) return truth;
  return truth == Truth::yes ? Truth::no : Truth::yes;
}

// For each assertion, bit 8 * before + after says whether it holds between those sides.
inline constexpr auto kHoldsBetween = [] {
  std::array<u64, syntax::kAssertions> masks{};
  for (unsigned assertion = 0; assertion < syntax::kAssertions; ++assertion) {
    for (unsigned pair = 0; pair < syntax::kSides * syntax::kSides; ++pair) {
      const unsigned before = pair / syntax::kSides;
      const unsigned after = pair % syntax::kSides;
      const bool holds =
          syntax::holds(static_cast<syntax::Assertion>(assertion),
                        static_cast<syntax::Side>(before), static_cast<syntax::Side>(after));
      masks[assertion] |= u64{holds} << (8 * before + after);
    }
  }
  return masks;
}();

struct Subject {
  Bytes bytes;
  bool open = false;  // more bytes may follow
  u64 serial = 0;     // tells one text from the next, for those who keep answers about it

  [[nodiscard]] std::size_t size() const noexcept { return bytes.size(); }

  [[nodiscard]] Truth check(syntax::Assertion assertion, std::size_t at) const noexcept {
    const unsigned before = static_cast<unsigned>(syntax::side_before(bytes, at));
    const u64 holds = kHoldsBetween[static_cast<u8>(assertion)] >> (8 * before);
    const syntax::Side after = syntax::side_after(bytes, at);
    u64 possible = u64{1} << static_cast<unsigned>(after);
    if (open) [[unlikely]] {
      if (after == syntax::Side::edge) possible = (u64{1} << syntax::kSides) - 1;
      if (after == syntax::Side::last_newline) {
        possible |= u64{1} << static_cast<unsigned>(syntax::Side::newline);
      }
    }
    if ((holds & possible) == 0) return Truth::no;
    return (holds & possible) == possible ? Truth::yes : Truth::unknown;
  }
};

}  // namespace statelane::simulate
