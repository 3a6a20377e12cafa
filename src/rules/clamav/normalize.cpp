#include "rules/clamav/normalize.h"

#include <array>

#include "inputs/mail/html_tokens.h"
#include "rules/clamav/text.h"

namespace statelane::rules::clamav {
namespace {

// What each byte becomes; 0 if it is dropped.
constexpr std::array<char, 256> kPlainBytes = [] {
  std::array<char, 256> table{};
  for (int byte = ' '; byte < 0x80; ++byte) table[byte] = static_cast<char>(to_lower(byte));
  for (const char space : kSpaces) table[space] = ' ';
  return table;
}();

enum class Place { text, attribute, words };

// A reference to a character of Latin-1 gives its one byte. Among the words, any gives nothing.
std::string resolved(std::string_view text, Place place) {
  std::string result;
  for (std::size_t at = text.find('&'); at != kNowhere; at = text.find('&')) {
    result += text.substr(0, at);
    const std::size_t name =
        leading(text.substr(at + 1), [](char c) { return is_alphanumeric(c) || c == '#'; }).size();
    const std::size_t size = 1 + name + text.substr(at + 1 + name).starts_with(';');
    std::string meaning = inputs::mail::unescaped(text.substr(at, size), place == Place::attribute);
    if (meaning.size() == 2 && (meaning[0] & 0xFE) == 0xC2) {
      meaning.assign(1, static_cast<char>((meaning[0] & 3) << 6 | (meaning[1] & 0x3F)));
    }
    if (place != Place::words || meaning == text.substr(at, size)) result += meaning;
    text.remove_prefix(at + size);
  }
  return result.append(text);
}

void add_space(std::string& text) {
  if (!text.ends_with(' ')) text += ' ';
}

void add_plain(std::string_view piece, std::string& text) {
  for (const char c : piece) {
    if (is_space(c)) {
      add_space(text);
    } else if (c != '\0') {
      text += static_cast<char>(to_lower(c));
    }
  }
}

class HtmlNormalizer {
 public:
  explicit HtmlNormalizer(std::string_view html) : rest_(html) {}

  NormalHtml run() && {
    while (!rest_.empty()) {
      if (take(rest_, "<!--")) {
        skip_past("-->");
      } else if (take(rest_, "<")) {
        read_tag();
      } else {
        const std::string_view text = take_while([](char c) { return c != '<'; });
        add_plain(resolved(text, Place::text), result_.markup);
        add_plain(resolved(text, Place::words), result_.words);
      }
    }
    return std::move(result_);
  }

 private:
  template <class Test>
  std::string_view take_while(Test test) {
    const std::string_view piece = leading(rest_, test);
    rest_.remove_prefix(piece.size());
    return piece;
  }

  std::string take_name() {
    return lower(take_while([](char c) { return !is_space(c) && c != '>' && c != '='; }));
  }

  void skip_past(std::string_view end) {
    const std::size_t at = rest_.find(end);
    rest_.remove_prefix(at == kNowhere ? rest_.size() : at + end.size());
    take_while(is_space);
  }

  void read_attribute() {
    const std::string name = take_name();
    result_.markup.append(" ").append(name);
    take_while(is_space);
    if (!take(rest_, "=")) return;
    take_while(is_space);
    const char first = rest_.empty() ? '\0' : rest_[0];
    const bool is_quoted = take(rest_, "\"") || take(rest_, "'");
    const std::string value =
        resolved(is_quoted ? take_until(rest_, first)
                           : take_while([](char c) { return !is_space(c) && c != '>'; }),
                 Place::attribute);
    result_.markup += is_quoted ? "=\"" : "=";
    add_plain(value, result_.markup);
    if (is_quoted) result_.markup += '"';
    if (among(name, "href src")) result_.words.append(value) += ' ';
  }

  void read_tag() {
    take_while(is_space);
    const std::string name = take_name();
    result_.markup.append("<").append(name);
    add_space(result_.words);
    for (take_while(is_space); !rest_.empty() && rest_[0] != '>'; take_while(is_space)) {
      read_attribute();
    }
    if (!rest_.empty()) result_.markup += '>';
    skip_past(">");
    if (!among(name, "script style")) return;
    const std::string end = "</" + name;
    for (; !rest_.empty() && !begins(rest_, end); rest_.remove_prefix(1)) {
      if (!is_space(rest_[0])) result_.markup += static_cast<char>(to_lower(rest_[0]));
    }
  }

  std::string_view rest_;
  NormalHtml result_;
};

}  // namespace

void normalize_text(std::string_view text, std::string& result) {
  result.resize(text.size() + 1);
  char* out = result.data();
  bool after_space = false;
  // Each byte is written, and kept by moving on: words are too short for branches to be predicted.
  for (const u8 byte : bytes_of(text)) {
    const char plain = kPlainBytes[byte];
    const bool blank = plain == ' ';
    const bool dropped = plain == '\0';
    *out = plain;
    out += !(dropped | (blank & after_space));
    after_space = blank | (dropped & after_space);
  }
  result.resize(out - result.data());
}

NormalHtml normalize_html(std::string_view html) { return HtmlNormalizer(html).run(); }

}  // namespace statelane::rules::clamav
