// The lines of a rule file that are no comments. A backslash at a line's end joins the next to it.
#pragma once

#include <string>

#include "rules/lines.h"
#include "rules/words.h"

namespace statelane::rules {

class JoinedLines {
 public:
  explicit JoinedLines(std::string_view text, u32 source = 0) noexcept : lines_(text, source) {}

  // Without the blanks around it. Its text lasts until the next call.
  [[nodiscard]] std::optional<Line> next() {
    std::optional<Line> line = lines_.next();
    while (line && trimmed(line->text).starts_with('#')) line = lines_.next();
    if (!line) return std::nullopt;
    line->origin.offset += words::leading(line->text, is_space).size();
    line->text = trimmed(line->text);
    if (!goes_on(line->text)) return line;
    joined_ = line->text;
    for (bool more = true; more;) {
      joined_.pop_back();
      const std::string_view piece = trimmed(lines_.next().value_or(Line{}).text);
      joined_ += piece;
      more = goes_on(piece);
    }
    line->text = joined_;
    line->origin.verbatim = false;
    return line;
  }

 private:
  static bool goes_on(std::string_view text) noexcept {
    return text.ends_with('\\') && !text.ends_with("\\\\");
  }

  Lines lines_;
  std::string joined_;
};

}  // namespace statelane::rules
