// PCRE2 as its users run it along an input, and matches in a form that is easy to compare.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "scan/decide/excerpt.h"
#include "scan/decide/pcre2_code.h"

namespace statelane::test {

// "[0-3 1-2 -]" is a match with two groups, of which the second took no part.
[[nodiscard]] std::string written(std::span<const scan::Span> spans);

class Oracle {
 public:
  explicit Oracle(const Pattern& pattern);

  // Every match, written. Nothing if PCRE2 refuses the pattern or the input, or gives up.
  [[nodiscard]] std::optional<std::string> matches(std::string_view input) const;

 private:
  scan::Pcre2Pointer<pcre2_code, pcre2_code_free> code_;
};

}  // namespace statelane::test
