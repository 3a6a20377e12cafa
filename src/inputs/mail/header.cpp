#include "inputs/mail/header.h"

#include "inputs/mail/charset.h"
#include "inputs/mail/gmime.h"
#include "inputs/mail/line_ends.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {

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
  int strays = 0;
  bool in_field = false;
  while (!message.empty() && !header.ended && !message.starts_with("--")) {
    const std::string_view line = first_line(message);
    if (is_empty_line(line)) {
      header.ended = true;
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

std::string decoded(std::string_view raw) {
  std::string text = unfolded(raw);
  if (!contains(text, "=?")) return text;
  start_gmime();
  // GMime would stop at a null byte.
  std::replace(text.begin(), text.end(), '\0', ' ');
  return taken(g_mime_utils_header_decode_text(nullptr, text.c_str()));
}

}  // namespace statelane::inputs::mail
