#include "cli/style.h"

namespace statelane::cli {

std::string paint(std::string_view text, std::string_view colour, const Style& style) {
  std::string result = escaped(text, style.escape());
  if (style.colour) result.insert(0, colour).append(kNoColour);
  return result;
}

std::string heading(std::string_view path, const inputs::Location& location, const Style& style) {
  if (!style.json) return paint(location.text_in(path), kPathColour, style);
  std::string text = R"({"path":")" + escaped(path, Escape::json) + '"';
  const auto add = [&](std::string_view key, std::string_view value) {
    if (value.empty()) return;
    text.append(",\"").append(key).append("\":\"").append(escaped(value, Escape::json)) += '"';
  };
  add("part", location.part);
  if (location.message != 0) text += R"(,"message":)" + std::to_string(location.message);
  if (location.packet != 0) {
    text += R"(,"packet":)" + std::to_string(location.packet);
    add("time", location.time());
  }
  add("source", location.source);
  add("destination", location.destination);
  add("record", location.record);
  return text;
}

}  // namespace statelane::cli
