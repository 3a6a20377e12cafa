// Lines and columns of offsets. A line ends at LF.
#pragma once

#include "scan/decide/excerpt.h"

namespace statelane::search {

// An offset, with the number of its line and the offset where that line starts.
struct LinePosition {
  u64 offset = 0;
  u64 line = 1;
  u64 line_start = 0;
};

[[nodiscard]] u64 count_newlines(Bytes text) noexcept;

// The start of the line of `offset`. `text` holds all from `before` to there.
[[nodiscard]] u64 line_start(const scan::Excerpt& text, const LinePosition& before,
                             u64 offset) noexcept;

// Follows ascending offsets through a text.
class LineTracker {
 public:
  LineTracker(const scan::Excerpt& text, const LinePosition& from) noexcept
      : text_(text), position_(from) {}

  void move_to(u64 offset) noexcept {
    if (offset >= next_line_) change_line(offset);
  }
  [[nodiscard]] u64 line() const noexcept { return position_.line; }
  [[nodiscard]] u64 column(u64 offset) const noexcept { return offset - position_.line_start + 1; }

 private:
  void change_line(u64 offset) noexcept;

  scan::Excerpt text_;
  LinePosition position_;
  u64 next_line_ = 0;
};

}  // namespace statelane::search
