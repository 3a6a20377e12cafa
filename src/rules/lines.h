// The lines of a rule file, each with its place for messages.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "rules/rule_list.h"
#include "rules/words.h"
#include "support/lines.h"

namespace statelane::rules {

inline constexpr std::string_view kBlanks = " \t";

struct Line {
  std::string_view text;
  Origin origin;
};

class Lines {
 public:
  explicit Lines(std::string_view text, u32 source = 0) noexcept : lines_(text), source_(source) {}

  // The next line that is not blank.
  [[nodiscard]] std::optional<Line> next() noexcept {
    const std::optional<TextLine> line = lines_.next_not_blank();
    if (!line) return std::nullopt;
    return Line{line->text,
                {source_, static_cast<u32>(line->number), static_cast<u32>(line->offset)}};
  }

 private:
  TextLines lines_;
  u32 source_;
};

// The lines that are not comments. A backslash at the end of a line joins the next one to it.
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
