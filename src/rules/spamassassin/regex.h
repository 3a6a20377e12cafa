// Perl's way to write a regular expression, and the tags that rules put in one.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "statelane/pattern.h"

namespace statelane::rules::spamassassin {

struct Regex {
  Pattern pattern;
  std::size_t offset = 0;  // of the pattern's text in what was read
};

// Reads `/.../flags`, `m{...}flags` and the like. Throws PatternError.
[[nodiscard]] Regex read_regex(std::string_view text);

// Rewrites what Perl and PCRE2 read differently.
[[nodiscard]] std::string as_pcre(std::string_view perl);

// What replace_tag and its like define.
struct Replacements {
  static constexpr std::size_t kSizeLimit = std::size_t{1} << 20;

  // Throws PatternError if tags nest without end, or the result passes the limit.
  [[nodiscard]] std::string apply(std::string text) const;

  std::string start = "<";
  std::string end = ">";
  std::map<std::string, std::string, std::less<>> texts;  // by "tag A", "inter W1" and so on
};

// Puts what `value_of` gives in place of each %{NAME}.
[[nodiscard]] std::string fill_templates(
    std::string_view text, const std::function<std::string(std::string_view)>& value_of);

}  // namespace statelane::rules::spamassassin
