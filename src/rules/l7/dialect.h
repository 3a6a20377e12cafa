// Translates the regular expressions of l7-filter's kernel module into ours.
//
// They are Version 8 expressions, with no bounds and no named classes. Before one is parsed, each
// \xHH is replaced by its byte and all is put in lower case: so \x2e is the wildcard, and [A-Z] is
// [a-z]. In brackets a backslash stands for itself.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace statelane::rules::l7 {

struct Translation {
  // For data in lower case, with Flags::dot_all.
  std::string pattern;
  // The position of the first \xHH that acts as an operator.
  std::optional<std::size_t> hidden_operator;
};

// Throws PatternError, with a position in `text`.
[[nodiscard]] Translation translate(std::string_view text);

}  // namespace statelane::rules::l7
