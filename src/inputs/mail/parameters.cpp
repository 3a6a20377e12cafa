#include "inputs/mail/parameters.h"

#include <charconv>
#include <map>
#include <optional>

#include "inputs/mail/charset.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

// Skips white space, and comments in parentheses.
void skip_comments(std::string_view& text) noexcept {
  for (int depth = 0; !text.empty() && (depth > 0 || is_space(text[0]) || text[0] == '(');) {
    depth += (text[0] == '(') - (text[0] == ')');
    text.remove_prefix(1);
  }
}

std::string_view take_token(std::string_view& text) noexcept {
  skip_comments(text);
  const std::string_view token = text.substr(0, text.find_first_of(" \t\r\n()<>@,;:\\\"/[]?="));
  text.remove_prefix(token.size());
  skip_comments(text);
  return token;
}

// A value that should have been quoted, such as a name with spaces, runs to the semicolon.
std::string take_value(std::string_view& text) {
  std::string value;
  while (!text.empty() && is_space(text[0])) text.remove_prefix(1);
  if (!text.starts_with('"')) {
    std::string_view rest = text;
    const std::string_view token = take_token(rest);
    const std::string_view all = text.substr(0, text.find_first_of(";\n"));
    const bool is_token = rest.empty() || rest[0] == ';';
    value = is_token && !token.empty() ? token : trimmed(all);
    text = is_token ? rest : text.substr(all.size());
    return value;
  }
  std::size_t at = 1;
  for (; at < text.size() && text[at] != '"'; ++at) {
    if (text[at] == '\\' && at + 1 < text.size()) ++at;
    if (text[at] != '\r' && text[at] != '\n') value += text[at];
  }
  text.remove_prefix(std::min(at + 1, text.size()));
  return value;
}

std::string without_percent_escapes(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_escape = text[at] == '%' && at + 2 < text.size() &&
                           digit_value(text[at + 1]) < 16 && digit_value(text[at + 2]) < 16;
    result += is_escape
                  ? static_cast<char>(digit_value(text[at + 1]) * 16 + digit_value(text[at + 2]))
                  : text[at];
    if (is_escape) at += 2;
  }
  return result;
}

// RFC 2231 cuts a value into `name*0`, `name*1` and so on. A further star marks a section that has
// percent escapes, and the first such section begins with `charset'language'`.
class Sections {
 public:
  // `suffix` is what follows the name and its first star.
  void add(std::string_view suffix, std::string value) {
    unsigned number = 0;
    std::from_chars(suffix.data(), suffix.data() + suffix.size(), number);
    if (suffix.empty() || suffix.ends_with('*')) {
      const std::size_t first = value.find('\'');
      const std::size_t second = first == kNowhere ? kNowhere : value.find('\'', first + 1);
      if (number == 0 && second != kNowhere) {
        charset_ = value.substr(0, first);
        value.erase(0, second + 1);
      }
      value = without_percent_escapes(value);
    }
    sections_.emplace(number, std::move(value));
  }

  [[nodiscard]] bool empty() const noexcept { return sections_.empty(); }

  [[nodiscard]] std::string joined() const {
    std::string bytes;
    for (const auto& [number, value] : sections_) bytes += value;
    return words_to_utf8(std::move(bytes), charset_);
  }

 private:
  std::map<unsigned, std::string> sections_;
  std::string charset_;
};

}  // namespace

std::string media_type(std::string_view raw) {
  const std::string_view type = take_token(raw);
  if (type.empty() || !raw.starts_with('/')) return {};
  raw.remove_prefix(1);
  const std::string_view subtype = take_token(raw);
  return subtype.empty() ? "" : lower(type) + '/' + lower(subtype);
}

std::string parameter(std::string_view raw, std::string_view name) {
  std::optional<std::string> plain;
  Sections sections;
  while (!raw.empty()) {
    const std::string_view key = take_token(raw);
    const bool has_value = raw.starts_with('=');
    // Senders also leave out the semicolon, so any other sign parts two parameters.
    if (!raw.empty() && (has_value || key.empty())) raw.remove_prefix(1);
    if (!has_value) continue;
    std::string value = take_value(raw);
    if (same(key, name)) {
      if (!plain) plain = std::move(value);
    } else if (begins(key, name) && key[name.size()] == '*') {
      sections.add(key.substr(name.size() + 1), std::move(value));
    }
  }
  return sections.empty() ? to_utf8(plain.value_or("")) : sections.joined();
}

}  // namespace statelane::inputs::mail
