#include "inputs/mail/detect.h"

#include <array>
#include <bit>

#include "inputs/mail/header.h"
#include "inputs/mail/line_ends.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

// The first kMemoFields are those that people also type at the top of a memo.
constexpr std::array<std::string_view, 15> kMailFields{
    "from",        "to",           "cc",           "subject",        "date",
    "reply-to",    "sender",       "message-id",   "received",       "x-mailer",
    "return-path", "mime-version", "delivered-to", "dkim-signature", "content-transfer-encoding"};
constexpr std::size_t kMemoFields = 7;

// What the fields at the start of some text show.
struct HeaderSigns {
  u32 fields = 0;          // a bit for each of kMailFields
  bool is_sent = false;    // there is an address, an encoded word, or a field that a program adds
  bool has_ended = false;  // a whole line that is no field has been seen
  std::string_view last_line;
};

HeaderSigns signs_in(std::string_view text) noexcept {
  HeaderSigns signs;
  for (bool first = true; !text.empty(); first = false) {
    const std::string_view line = signs.last_line = first_line(text);
    text.remove_prefix(line.size());
    const std::string_view name = field_name(line);
    if (name.empty() && (first || (line[0] != ' ' && line[0] != '\t'))) {
      signs.has_ended = line.ends_with('\n');
      break;
    }
    const bool has_address = contains(line, "@");
    signs.is_sent |=
        has_address || contains(line, "=?") || begins(name, "content-") || begins(name, "x-");
    // A YAML file may have the keys `from` and `to`, so lower case counts only beside an address.
    if (name.empty() || (name[0] > 'Z' && !has_address)) continue;
    for (std::size_t i = 0; i < kMailFields.size(); ++i) {
      if (same(name, kMailFields[i])) signs.fields |= 1U << i;
    }
  }
  signs.is_sent |= signs.fields >> kMemoFields != 0;
  return signs;
}

std::string_view text_after_padding(Bytes head) noexcept {
  const std::string_view text = text_of(head).substr(0, kHeadSize);
  return text.substr(padding_of(text));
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
  const std::string_view text = text_after_padding(head);
  if (starts_with_envelope(text)) {
    return signs_in(text.substr(first_line(text).size())).fields != 0 ? Kind::mailbox : Kind::none;
  }
  const HeaderSigns signs = signs_in(text);
  if (std::popcount(signs.fields) < 2) return Kind::none;
  return signs.is_sent ? Kind::message : Kind::memo;
}

bool may_become_mail(Bytes head) noexcept {
  const std::string_view text = text_after_padding(head);
  if (starts_with_envelope(text)) return !signs_in(text.substr(first_line(text).size())).has_ended;
  const HeaderSigns signs = signs_in(text);
  if (signs.has_ended) return false;
  const auto starts_field = [&](std::string_view name) { return begins(name, signs.last_line); };
  const bool is_program_field = begins(text, "x-") || begins(text, "content-") ||
                                begins(text, "arc-") || begins(text, "authentication-") ||
                                begins(text, "list-");
  return signs.fields != 0 || is_program_field || std::ranges::any_of(kMailFields, starts_field);
}

}  // namespace statelane::inputs::mail
