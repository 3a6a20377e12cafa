#include "inputs/mail/detect.h"

#include <array>
#include <bit>

#include "inputs/mail/header.h"
#include "inputs/mail/line_ends.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

// One bit for each of the usual fields.
u32 bit_of_field(std::string_view name) noexcept {
  constexpr std::array<std::string_view, 14> kNames{
      "from",        "to",           "cc",           "subject",       "date",
      "message-id",  "received",     "reply-to",     "sender",        "x-mailer",
      "return-path", "mime-version", "delivered-to", "dkim-signature"};
  for (std::size_t i = 0; i < kNames.size(); ++i) {
    if (same(name, kNames[i])) return 1U << i;
  }
  return 0;
}

// A YAML file may have the keys `from` and `to`, so lower case counts only beside an address.
int count_mail_fields(std::string_view text) noexcept {
  u32 seen = 0;
  for (bool first = true; !text.empty(); first = false) {
    const std::string_view line = first_line(text);
    text.remove_prefix(line.size());
    if (!first && (line[0] == ' ' || line[0] == '\t')) continue;
    const std::string_view name = field_name(line);
    if (name.empty()) break;
    if (name[0] <= 'Z' || contains(line, "@")) seen |= bit_of_field(name);
  }
  return std::popcount(seen);
}

}  // namespace

std::size_t padding_of(std::string_view head) noexcept {
  const std::size_t mark = head.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  return std::min(head.find_first_not_of("\r\n", mark), head.size());
}

bool starts_with_envelope(std::string_view text) noexcept {
  return text.starts_with("From ") && field_name(text).empty();
}

Kind detect(Bytes head) noexcept {
  std::string_view text = text_of(head).substr(0, kHeadSize);
  text.remove_prefix(padding_of(text));
  if (starts_with_envelope(text)) {
    text.remove_prefix(first_line(text).size());
    return count_mail_fields(text) >= 1 ? Kind::mailbox : Kind::none;
  }
  return count_mail_fields(text) >= 2 ? Kind::message : Kind::none;
}

}  // namespace statelane::inputs::mail
