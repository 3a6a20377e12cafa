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
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  fields_.clear();
  while (fields_.empty() && !rest_.empty()) {
    if (rest_.starts_with(kMark)) rest_.remove_prefix(kMark.size());
    line_ = {rest_.begin(),
             std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; })};
    rest_.remove_prefix(line_.size());
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : rest_.empty() ? 0 : 1);
    ++line_number_;
    std::string_view left = line_;
    for (auto field = take_field(left); !field.empty(); field = take_field(left)) {
      fields_.push_back(field);
    }
  }
  return !fields_.empty();
}

u32 FieldReader::number(std::size_t field, std::string_view what) const {
  if (const std::optional<u32> found = number_in(fields_[field])) return *found;
  refuse(field, fmt::format("{} is a number from 0 to {}, not {{}}", what, kLargestNumber));
}

void FieldReader::refuse(std::size_t field, std::string_view cause) const {
  constexpr std::size_t kShown = 40;
  const std::string_view text = fields_[field];
  const std::string quoted =
      fmt::format("'{}{}'", text.substr(0, kShown), text.size() > kShown ? "..." : "");
  throw Error(fmt::format("{}:{}:{}: {}", file_, line_number_, text.data() - line_.data() + 1,
                          fmt::format(fmt::runtime(cause), quoted)));
}

}  // namespace statelane::recognize
