// Lines and columns of offsets. A line ends at LF.
#pragma once

#include "scan/decide/excerpt.h"

namespace statelane::search {

struct Place {
  u64 offset = 0;
  u64 line = 1;
  u64 line_start = 0;
};

[[nodiscard]] u64 count_newlines(Bytes text) noexcept;

// The start of the line of `offset`. `text` holds all from `before` to there.
[[nodiscard]] u64 line_start(const scan::Excerpt& text, const Place& before, u64 offset) noexcept;

// Follows ascending offsets through a text.
class LineTracker {
 public:
  // The line of `from` counts as new.
  LineTracker(const scan::Excerpt& text, const Place& from) noexcept : text_(text), place_(from) {}

  // Returns whether `offset` is on a new line.
  bool move_to(u64 offset) noexcept {
    if (offset < next_line_) return false;
    change_line(offset);
    return true;
  }
  [[nodiscard]] u64 line() const noexcept { return place_.line; }
  [[nodiscard]] u64 column(u64 offset) const noexcept { return offset - place_.line_start + 1; }

 private:
  void change_line(u64 offset) noexcept;

  scan::Excerpt text_;
  Place place_;
  u64 next_line_ = 0;
};

}  // namespace statelane::search
