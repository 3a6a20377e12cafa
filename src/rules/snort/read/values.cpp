#include "rules/snort/read/values.h"

#include <charconv>

namespace statelane::rules::snort {
namespace {

// Appends the bytes between the bar at `bar` and the next. Returns the offset of that one.
std::size_t append_hex(std::string_view text, std::size_t bar, std::string& bytes) {
  const std::size_t end = text.find('|', bar + 1);
  if (end == std::string_view::npos) fail(text.substr(bar), "this '|' is never closed");
  std::size_t first = 0;  // of a pair of digits; a space may part them
  for (std::size_t at = bar + 1; at < end; ++at) {
    if (is_space(text[at])) continue;
    if (digit_value(text[at]) > 15) expected("a hexadecimal digit", text.substr(at, 1));
    if (first != 0)
      bytes += static_cast<char>(digit_value(text[first]) * 16 + digit_value(text[at]));
    first = first == 0 ? at : 0;
  }
  if (first != 0) fail(text.substr(first), "a byte takes two hexadecimal digits");
  return end;
}

}  // namespace

bool take(std::string_view& text, std::string_view prefix) noexcept {
  if (!text.starts_with(prefix)) return false;
  text = trimmed(text.substr(prefix.size()));
  return true;
}

void fail(std::string_view at, std::string cause) { throw Fault{at.data(), std::move(cause)}; }

void expected(std::string_view what, std::string_view found) {
  fail(found, "expected " + std::string(what) + (found.empty() ? "" : ", not " + quoted(found)));
}

std::string quoted(std::string_view text) {
  constexpr std::size_t kShown = 40;
  std::string result = "'";
  result += text.substr(0, kShown);
  return result + (text.size() > kShown ? "...'" : "'");
}

i64 read_number(std::string_view text, i64 least, i64 most) {
  text = trimmed(unquoted(trimmed(text)));
  std::string_view digits = text;
  const bool negative = take(digits, "-");
  if (!negative) take(digits, "+");
  const int base = take(digits, "0x") || take(digits, "0X") ? 16 : 10;
  u64 size = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, size, base);
  if (digits.empty() || stop != end) expected("a number", text);
  const auto value = static_cast<i64>(negative ? 0 - size : size);
  if (error != std::errc() || size >> 63 != 0 || value < least || value > most) {
    expected("a number from " + std::to_string(least) + " to " + std::to_string(most), text);
  }
  return value;
}

Range read_range(std::string_view text, i64 most, bool inclusive, bool dash_inclusive) {
  text = trimmed(unquoted(trimmed(text)));
  Range range;
  range.negated = take(text, "!=") || take(text, "!");
  const std::pair<std::string_view, bool> joints[] = {
      {"<=>", true}, {"<>", inclusive}, {"-", dash_inclusive}};
  for (const auto& [joint, with_ends] : joints) {
    const std::size_t at = text.find(joint);
    if (at == std::string_view::npos) continue;
    const std::string_view low = trimmed(text.substr(0, at));
    const std::string_view high = trimmed(text.substr(at + joint.size()));
    if (low.empty() && !dash_inclusive) expected("a number that is not negative", text);
    if (!low.empty()) range.low = read_number(low, -1, most) + !with_ends;
    if (!high.empty() || !dash_inclusive) range.high = read_number(high, 0, most) - !with_ends;
    if (range.low > range.high) fail(text, "no number lies in the range " + quoted(text));
    return range;
  }
  if (take(text, "<=")) {
    range.high = read_number(text, 0, most);
  } else if (take(text, ">=")) {
    range.low = read_number(text, 0, most);
  } else if (take(text, "<")) {
    range.high = read_number(text, 0, most) - 1;
  } else if (take(text, ">")) {
    range.low = read_number(text, 0, most) + 1;
  } else {
    take(text, "=");
    range.low = range.high = read_number(text, 0, most);
  }
  return range;
}

std::string_view take_string(std::string_view& text) {
  if (!text.starts_with('"')) expected("a string in double quotes", text);
  for (std::size_t at = 1; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
    if (text[at] != '"') continue;
    const std::string_view inner = text.substr(1, at - 1);
    text = trimmed(text.substr(at + 1));
    return inner;
  }
  fail(text, "this quote is never closed");
}

std::string_view unquoted(std::string_view text) noexcept {
  const bool has_quotes = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return has_quotes ? text.substr(1, text.size() - 2) : text;
}

std::string unescaped(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\\' && at + 1 < text.size() && !is_letter(text[at + 1])) ++at;
    result += text[at];
  }
  return result;
}

std::string content_bytes(std::string_view text) {
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '|') {
      at = append_hex(text, at, bytes);
      continue;
    }
    if (text[at] == '\\' && at + 1 < text.size() && digit_value(text[++at]) < 36) {
      fail(text.substr(at - 1), "a content has no escape " + quoted(text.substr(at - 1, 2)) +
                                    "; write bytes as |0d 0a|, and a backslash as |5c|");
    }
    bytes += text[at];
  }
  return bytes;
}

}  // namespace statelane::rules::snort
