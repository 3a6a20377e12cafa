// What the two halves of `find`, for strings and for patterns, share in printing their results.
#pragma once

#include <string>

#include "cli/console.h"
#include "cli/style.h"

namespace statelane::cli {

enum class FindGoal {
  places,
  lines,   // each line that has a match
  counts,  // for each string or rule
  paths,
  any,  // only the exit status
};

struct FoundPlace {
  std::string_view path;
  std::string_view record;  // empty unless the place is in a sequence
  u64 start = 0;
  u64 end = 0;
  u64 line = 0;
  u64 column = 0;
  std::string_view text;
};

// Each function returns Next::stop once nobody reads the output.
class FindOutput {
 public:
  explicit FindOutput(const Style& style) : style_(style) {}

  [[nodiscard]] const Style& style() const noexcept { return style_; }

  // Whole lines, already formatted.
  Next add_text(std::string_view text);
  Next add_place(const FoundPlace& place);
  // The place's text is its whole line.
  Next add_line(const FoundPlace& place);
  Next add_path(std::string_view path);
  // In text, the string is left out unless it is `shown`.
  Next add_count(std::string_view string, bool shown, u64 count);
  Next flush();

 private:
  void add_heading(const FoundPlace& place);
  Next end_line();

  Style style_;
  std::string text_;
  // The last heading, and what it was made of.
  std::string heading_;
  std::string path_;
  inputs::Location location_;
};

}  // namespace statelane::cli
