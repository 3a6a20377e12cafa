// The lines of a rule file. LF, CRLF and CR each end one.
#pragma once

#include <optional>
#include <string_view>

#include "rules/rule_list.h"

namespace statelane::rules {

inline constexpr std::string_view kBlanks = " \t";

struct Line {
  std::string_view text;
  Origin origin;
};

class Lines {
 public:
  explicit Lines(std::string_view text, u32 source = 0) noexcept : text_(text), source_(source) {}

  // The next line that is not blank.
  [[nodiscard]] std::optional<Line> next() noexcept {
    constexpr std::string_view kMark = "\xEF\xBB\xBF";
    while (at_ < text_.size()) {
      // Files that were joined have byte-order marks in the middle.
      if (text_.substr(at_).starts_with(kMark)) at_ += kMark.size();
      const std::size_t start = at_;
      while (at_ < text_.size() && text_[at_] != '\n' && text_[at_] != '\r') ++at_;
      const std::string_view line = text_.substr(start, at_ - start);
      at_ += text_.substr(at_).starts_with("\r\n") ? 2 : 1;
      ++number_;
      if (line.find_first_not_of(kBlanks) != std::string_view::npos) {
        return Line{line, {source_, number_, static_cast<u32>(start)}};
      }
    }
    return std::nullopt;
  }

 private:
  std::string_view text_;
  u32 source_;
  std::size_t at_ = 0;
  u32 number_ = 0;
};

}  // namespace statelane::rules
