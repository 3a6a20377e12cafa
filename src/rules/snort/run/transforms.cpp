#include "rules/snort/run/transforms.h"

#include <algorithm>

#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

void lower_names(std::string& lines) {
  bool in_name = true;
  for (char& byte : lines) {
    if (byte == ':' || byte == '\n') in_name = byte == '\n';
    if (in_name) byte = static_cast<char>(to_lower(byte));
  }
}

}  // namespace

void apply(Transform transform, std::string_view text, std::string& result) {
  result = text;
  switch (transform) {
    case Transform::dot_prefix:
      result.insert(result.begin(), '.');
      break;
    case Transform::strip_whitespace:
      std::erase_if(result, is_space);
      break;
    case Transform::compress_whitespace:
      result.erase(std::unique(result.begin(), result.end(),
                               [](char a, char b) { return is_space(a) && is_space(b); }),
                   result.end());
      break;
    case Transform::lower_case:
      for (char& byte : result) byte = static_cast<char>(to_lower(byte));
      break;
    case Transform::upper_case:
      for (char& byte : result) byte = is_letter(byte) ? static_cast<char>(byte & ~0x20) : byte;
      break;
    case Transform::url_decode:
      decode_escapes(text, true, result);
      break;
    case Transform::lower_case_names:
      lower_names(result);
      break;
    case Transform::path:
      result.resize(std::min(text.find('?'), text.size()));
      break;
    case Transform::query:
      result.erase(0, std::min(text.find('?'), text.size()) + 1);
      break;
  }
}

void decode_escapes(std::string_view text, bool plus_is_space, std::string& result) {
  result.clear();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '%' && at + 2 < text.size() && digit_value(text[at + 1]) < 16 &&
        digit_value(text[at + 2]) < 16) {
      result += static_cast<char>(digit_value(text[at + 1]) * 16 + digit_value(text[at + 2]));
      at += 2;
    } else {
      result += plus_is_space && text[at] == '+' ? ' ' : text[at];
    }
  }
}

void decode_base64(std::string_view text, std::string& result) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  result.clear();
  u32 bits = 0, count = 0;
  for (const char byte : text) {
    if (is_space(byte)) continue;
    const std::size_t digit = kDigits.find(byte);
    if (digit == std::string_view::npos) break;
    bits = bits << 6 | digit;
    count += 6;
    if (count < 8) continue;
    count -= 8;
    result += static_cast<char>(bits >> count);
  }
}

}  // namespace statelane::rules::snort
