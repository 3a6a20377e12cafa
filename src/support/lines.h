// Splits a text that a user saved into its lines. Every list and rule file is read through this.
//
// LF, CRLF and CR each end a line, and the last line needs no end. A byte-order mark is dropped
// from the start of any line, because files that were concatenated have marks in the middle.
#pragma once

#include <optional>
#include <string_view>

#include "support/bytes.h"

namespace statelane {

inline constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

struct TextLine {
  std::string_view text;   // without the line end; it may be empty
  std::size_t number = 0;  // from 1
  std::size_t offset = 0;  // of `text` in the whole text
};

class TextLines {
 public:
  explicit TextLines(std::string_view text) noexcept : text_(text) {}

  [[nodiscard]] std::optional<TextLine> next() noexcept {
    if (at_ >= text_.size()) return std::nullopt;
    if (text_.substr(at_).starts_with(kUtf8Mark)) at_ += kUtf8Mark.size();
    const std::size_t start = at_;
    while (at_ < text_.size() && text_[at_] != '\n' && text_[at_] != '\r') ++at_;
    const std::string_view line = text_.substr(start, at_ - start);
    at_ += text_.substr(at_).starts_with("\r\n") ? 2 : 1;
    return TextLine{line, ++number_, start};
  }

  // Passes over the lines that hold only spaces and tabs.
  [[nodiscard]] std::optional<TextLine> next_not_blank() noexcept {
    std::optional<TextLine> line = next();
    while (line && line->text.find_first_not_of(" \t") == std::string_view::npos) line = next();
    return line;
  }

 private:
  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t number_ = 0;
};

}  // namespace statelane
