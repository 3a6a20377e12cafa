#include "inputs/mail/mailbox.h"

#include "inputs/mail/line_ends.h"
#include "inputs/mail/message.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

// A "From " line and the name of the field after it lie within this.
constexpr std::size_t kSeparatorSize = 1024;

bool has_time_of_day(std::string_view line) {
  for (std::size_t at = 1; at + 2 < line.size(); ++at) {
    if (line[at] == ':' && is_digit(line[at - 1]) && is_digit(line[at + 1]) &&
        is_digit(line[at + 2])) {
      return true;
    }
  }
  return false;
}

bool is_quoted_from(std::string_view line) {
  const std::size_t marks = line.find_first_not_of('>');
  return marks != 0 && marks != kNowhere && line.substr(marks).starts_with("From ");
}

// The empty line before a separator belongs to the mailbox.
void drop_last_empty_line(std::string& bytes) {
  if (bytes.ends_with("\n\n")) {
    bytes.pop_back();
  } else if (bytes.ends_with("\n\r\n")) {
    bytes.resize(bytes.size() - 2);
  }
}

}  // namespace

void Mailbox::start() {
  input_.skip(padding_of(input_.peek(kSeparatorSize)));
  if (kind_ == Kind::none) {
    kind_ = starts_with_envelope(input_.peek(kSeparatorSize)) ? Kind::mailbox : Kind::message;
  }
}

// Not every writer quotes "From " in a body, so the lines around it have to fit too.
bool Mailbox::at_separator(bool after_blank) {
  if (input_.peek(5) != "From ") return false;
  const std::string_view text = input_.peek(kSeparatorSize);
  const std::string_view line = first_line(text);
  if (!field_name(line).empty() || field_name(text.substr(line.size())).empty()) return false;
  return has_time_of_day(line) || (after_blank && !contains(trimmed(line.substr(5)), " "));
}

void Mailbox::take_line(std::string& text, std::string& trouble) {
  for (std::string_view piece; !piece.ends_with('\n');) {
    piece = first_line(input_.available());
    if (piece.empty()) return;
    input_.skip(piece.size());
    const std::size_t room = kMessageLimit - text.size();
    text += piece.substr(0, room);
    if (piece.size() > room && trouble.empty()) {
      trouble = "the message is longer than " + std::to_string(kMessageLimit >> 20) +
                " MiB; the rest was skipped";
    }
  }
}

std::optional<RawMessage> Mailbox::next() {
  if (count_ == 0) start();
  if (finished_ || (input_.at_end() && input_.failure().empty())) return std::nullopt;
  RawMessage message{.number = ++count_, .offset = input_.offset()};
  if (starts_with_envelope(input_.peek(kSeparatorSize)))
    take_line(message.envelope, message.trouble);
  const bool in_mailbox = kind_ == Kind::mailbox;
  for (bool after_blank = false; !input_.at_end();) {
    if (in_mailbox && at_separator(after_blank)) break;
    if (in_mailbox && input_.peek(1) == ">" && is_quoted_from(input_.peek(kSeparatorSize))) {
      input_.skip(1);
    }
    after_blank = is_empty_line(first_line(input_.peek(2)));
    take_line(message.bytes, message.trouble);
  }
  // Only the last message can have been cut short. In another, a missing boundary is the sender's
  // fault, and nothing was lost.
  finished_ = input_.at_end();
  if (finished_ && !input_.failure().empty()) message.trouble = input_.failure();
  if (finished_ && message.trouble.empty()) message.trouble = truncation(message.bytes);
  if (in_mailbox) drop_last_empty_line(message.bytes);
  return message;
}

}  // namespace statelane::inputs::mail
