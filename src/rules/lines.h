// The lines of a rule file, each with its place for messages.
#pragma once

#include <optional>
#include <string_view>

#include "rules/rule_list.h"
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

}  // namespace statelane::rules
