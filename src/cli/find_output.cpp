#include "cli/find_output.h"

#include <fmt/core.h>

namespace statelane::cli {

void FindOutput::add_heading(const FoundPlace& place) {
  if (heading_.empty() || place.path != path_ || place.record != location_.record) {
    location_.record = place.record;
    heading_ = heading(path_ = place.path, location_, style_);
  }
  text_ += heading_;
}

// The fields are those of `scan`, without a rule.
Next FindOutput::add_place(const FoundPlace& place) {
  const auto out = std::back_inserter(text_);
  const std::string text = paint(place.text, kTextColour, style_);
  add_heading(place);
  if (style_.json) {
    fmt::format_to(out, R"(,"start":{},"end":{},"line":{},"column":{},"text":"{}")", place.start,
                   place.end, place.line, place.column, text);
    if (!place.record.empty()) text_ += R"(,"strand":"+")";
    return end_line();
  }
  if (place.record.empty()) {
    fmt::format_to(out, ":{}:{}: ", paint(std::to_string(place.line), kLineColour, style_),
                   place.column);
  } else {
    fmt::format_to(out, ":{}:+: ",
                   paint(fmt::format("{}-{}", place.start + 1, place.end), kLineColour, style_));
  }
  text_ += text;
  return end_line();
}

Next FindOutput::add_line(const FoundPlace& place) {
  const std::string text = escaped(place.text, style_.escape());
  add_heading(place);
  text_ += style_.json ? fmt::format(R"(,"line":{},"text":"{}")", place.line, text)
                       : fmt::format(":{}:{}",
                                     paint(std::to_string(place.line), kLineColour, style_), text);
  return end_line();
}

Next FindOutput::add_path(std::string_view path) {
  add_heading({.path = path});
  return end_line();
}

Next FindOutput::add_count(std::string_view string, bool shown, u64 count) {
  const std::string painted = paint(string, kRuleColour, style_);
  if (style_.json) {
    text_ += fmt::format(R"({{"string":"{}","count":{})", painted, count);
  } else {
    text_ += shown ? fmt::format("{}\t{}", painted, count) : std::to_string(count);
  }
  return end_line();
}

Next FindOutput::end_line() { return add_text(style_.json ? "}\n" : "\n"); }

Next FindOutput::add_text(std::string_view text) {
  constexpr std::size_t kBufferSize = 1 << 16;
  text_ += text;
  return text_.size() < kBufferSize ? Next::proceed : flush();
}

Next FindOutput::flush() {
  const Next next = print(text_);
  text_.clear();
  return next;
}

}  // namespace statelane::cli
