#include "cli/style.h"

namespace statelane::cli {

std::string paint(std::string_view text, std::string_view colour, const Style& style) {
  std::string result = escaped(text, style.escape());
  if (style.colour) result.insert(0, colour).append(kNoColour);
  return result;
}

std::string heading(const Finding::Place& place, const Style& style) {
  if (!style.json) return paint(place.text(), kPathColour, style);
  std::string text = R"({"path":)" + json_string(place.path());
  const auto add = [&](std::string_view key, std::string_view value) {
    if (!value.empty()) text.append(",\"").append(key).append("\":").append(json_string(value));
  };
  add("part", place.part());
  if (place.message() != 0) text += R"(,"message":)" + std::to_string(place.message());
  if (place.packet() != 0) text += R"(,"packet":)" + std::to_string(place.packet());
  add("time", place.time());
  add("source", place.source());
  add("destination", place.destination());
  add("record", place.record());
  return text;
}

}  // namespace statelane::cli
