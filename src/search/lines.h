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
  struct Line {
    u64 number = 0;
    u64 start = 0;
    u64 end = 0;  // after its LF; kNowhere if the text has none
  };

  LineTracker(const scan::Excerpt& text, const LinePosition& from) noexcept
      : text_(text), known_(from) {}

  [[nodiscard]] Line line_of(u64 offset) noexcept;

 private:
  scan::Excerpt text_;
  LinePosition known_;
  u64 line_end_ = 0;  // of the line that was last returned
};

}  // namespace statelane::search
