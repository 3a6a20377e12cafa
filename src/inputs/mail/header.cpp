#include "inputs/mail/header.h"

#include <optional>

#include "inputs/mail/charset.h"
#include "inputs/mail/line_ends.h"
#include "inputs/mail/transfer_encoding.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

// A piece of a field's value in the form of RFC 2047, such as "=?utf-8?B?SGk=?=".
struct EncodedWord {
  std::string_view charset;
  bool is_base64 = false;  // or else it is quoted-printable
  std::string_view text;
  std::size_t size = 0;  // of the whole word
};

// `text` starts with "=?".
std::optional<EncodedWord> encoded_word_at(std::string_view text) {
  constexpr std::size_t kLongestCharset = 64;
  const std::size_t mark = text.substr(0, kLongestCharset).find_first_of("? ", 2);
  if (mark == kNowhere) return std::nullopt;
  const std::string_view encoding = text.substr(mark, 3);
  if (!same(encoding, "?b?") && !same(encoding, "?q?")) return std::nullopt;
  const std::size_t end = text.find("?=", mark + 3);
  if (end == kNowhere) return std::nullopt;
  const std::string_view charset = text.substr(2, mark - 2);
  return EncodedWord{charset.substr(0, charset.find('*')),  // a language may follow it
                     same(encoding, "?b?"), text.substr(mark + 3, end - mark - 3), end + 2};
}

// Gathers the bytes of neighbouring words that have one charset. Senders cut their text into words
// anywhere: within a character, and even within a group of base64.
class WordRun {
 public:
  void add(const EncodedWord& word, std::string& result) {
    if (!same(word.charset, charset_)) finish(result);
    charset_ = word.charset;
    if (!word.is_base64 || !base64_.is_within_group()) base64_ = {};
    if (word.is_base64) return base64_.decode(word.text, bytes_);
    std::string text(word.text);
    std::ranges::replace(text, '_', ' ');
    bytes_ += from_quoted_printable(text);
  }

  void finish(std::string& result) {
    if (!bytes_.empty()) result += words_to_utf8(std::move(bytes_), charset_);
    *this = {};
  }

 private:
  std::string_view charset_;
  std::string bytes_;
  Base64Decoder base64_;
};

}  // namespace

std::string_view field_name(std::string_view line) noexcept {
  std::size_t end = 0;
  while (end < line.size() && static_cast<u8>(line[end] - '!') <= '~' - '!' && line[end] != ':') {
    ++end;
  }
  const std::size_t colon = line.find_first_not_of(" \t", end);
  return line.substr(0, colon != kNowhere && line[colon] == ':' ? end : 0);
}

Header read_header(std::string_view message) {
  constexpr int kStrayLimit = 3;
  Header header;
  header.after_fields = message;
  int strays = 0;
  bool in_field = false;
  while (!message.empty() && !header.ended && !message.starts_with("--")) {
    const std::string_view line = first_line(message);
    if (is_empty_line(line)) {
      header.ended = true;
      in_field = false;
    } else if (line[0] == ' ' || line[0] == '\t') {
      (in_field ? header.fields.back().raw : header.strays) += line;
    } else if (const std::string_view name = field_name(line); !name.empty()) {
      if (header.fields.size() == kFieldLimit) break;
      header.fields.push_back({std::string(name), std::string(line.substr(line.find(':') + 1))});
      in_field = true;
    } else {
      if (++strays > kStrayLimit) break;
      header.strays += line;
      in_field = false;
    }
    message.remove_prefix(line.size());
    if (in_field) header.after_fields = message;
  }
  header.body = message;
  return header;
}

std::string_view last_value(const std::vector<Field>& fields, std::string_view name) {
  const auto found = std::find_if(fields.rbegin(), fields.rend(),
                                  [&](const Field& field) { return same(field.name, name); });
  return found == fields.rend() ? std::string_view() : found->raw;
}

std::string unfolded(std::string_view raw) {
  raw = trimmed(raw);
  std::string text;
  text.reserve(raw.size());
  for (std::size_t end = raw.find('\n'); end != kNowhere; end = raw.find('\n')) {
    text.append(raw.substr(0, end > 0 && raw[end - 1] == '\r' ? end - 1 : end)) += ' ';
    raw.remove_prefix(std::min(raw.find_first_not_of(" \t", end + 1), raw.size()));
  }
  text += raw;
  return is_ascii(text) ? text : to_utf8(std::move(text));
}

std::string with_words_decoded(std::string_view text) {
  // No word can start after the last "?=", and not looking there keeps the time linear.
  const std::size_t last_end = text.rfind("?=");
  std::string result;
  WordRun run;
  std::size_t done = 0;
  for (std::size_t at = text.find("=?"); last_end != kNowhere && at < last_end;) {
    const std::optional<EncodedWord> word = encoded_word_at(text.substr(at));
    if (word) {
      // The blanks between two words are not part of the text.
      if (const std::string_view gap = text.substr(done, at - done);
          done == 0 || !trimmed(gap).empty()) {
        run.finish(result);
        result += gap;
      }
      run.add(*word, result);
      done = at + word->size;
    }
    at = text.find("=?", std::max(done, at + 2));
  }
  run.finish(result);
  return result.append(text.substr(done));
}

std::string decoded(std::string_view raw) {
  std::string text = unfolded(raw);
  return contains(text, "=?") ? with_words_decoded(text) : text;
}

}  // namespace statelane::inputs::mail
