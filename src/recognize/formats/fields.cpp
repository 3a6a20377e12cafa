#include "recognize/formats/fields.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "statelane/error.h"

namespace statelane::recognize {

std::string_view take_field(std::string_view& text) noexcept {
  const auto is_blank = [](char byte) { return byte == ' ' || byte == '\t'; };
  const char* const begin = std::find_if_not(text.begin(), text.end(), is_blank);
  const char* const end = std::find_if(begin, text.end(), is_blank);
  text = {end, text.end()};
  return {begin, end};
}

std::optional<u32> number_in(std::string_view field) noexcept {
  u32 number = 0;
  const auto [end, error] = std::from_chars(field.begin(), field.end(), number);
  if (error != std::errc() || end != field.end() || number > kLargestNumber) return std::nullopt;
  return number;
}

bool FieldReader::next() {
  fields_.clear();
  line_ = lines_.next_not_blank().value_or(TextLine{});
  std::string_view left = line_.text;
  for (auto field = take_field(left); !field.empty(); field = take_field(left)) {
    fields_.push_back(field);
  }
  return !fields_.empty();
}

u32 FieldReader::number(std::size_t field, std::string_view what) const {
  if (const std::optional<u32> found = number_in(fields_[field])) return *found;
  refuse(field, fmt::format("{} is a number from 0 to {}, not {{}}", what, kLargestNumber));
}

std::string FieldReader::place_of(const char* byte) const {
  return fmt::format("{}:{}:{}", file_, line_.number, byte - line_.text.data() + 1);
}

void FieldReader::refuse(std::size_t field, std::string_view cause) const {
  constexpr std::size_t kShown = 40;
  const std::string_view text = fields_[field];
  const std::string quoted =
      fmt::format("'{}{}'", text.substr(0, kShown), text.size() > kShown ? "..." : "");
  throw Error(
      fmt::format("{}: {}", place_of(text.data()), fmt::format(fmt::runtime(cause), quoted)));
}

}  // namespace statelane::recognize
