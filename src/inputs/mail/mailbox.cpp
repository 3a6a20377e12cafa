#include "inputs/mail/mailbox.h"

#include <utility>

#include "inputs/mail/line_ends.h"
#include "inputs/mail/message.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

constexpr std::size_t kMailboxRead = std::size_t{64} << 10;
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

std::string_view Mailbox::peek(std::size_t size) {
  while (buffer_.size() - at_ < size && !ended_) {
    buffer_.erase(0, std::exchange(at_, 0));
    const std::size_t held = buffer_.size();
    buffer_.resize(held + kMailboxRead);
    std::size_t count = 0;
    try {
      count = reader_.read({reinterpret_cast<u8*>(buffer_.data()) + held, kMailboxRead});
    } catch (const Error& error) {
      failure_ = error.what();
    }
    buffer_.resize(held + count);
    ended_ = count == 0;
  }
  return std::string_view(buffer_).substr(at_);
}

void Mailbox::skip(std::size_t size) noexcept {
  at_ += size;
  offset_ += size;
}

void Mailbox::start() {
  skip(padding_of(peek(kSeparatorSize).substr(0, kSeparatorSize)));
  const std::string_view head = peek(kSeparatorSize);
  const bool has_envelope = head.starts_with("From ") && field_name(head).empty();
  if (kind_ == Kind::none) kind_ = has_envelope ? Kind::mailbox : Kind::message;
}

// Not every writer quotes "From " in a body, so the lines around it have to fit too.
bool Mailbox::at_separator(bool after_blank) {
  if (!peek(5).starts_with("From ")) return false;
  const std::string_view text = peek(kSeparatorSize).substr(0, kSeparatorSize);
  const std::string_view line = first_line(text);
  if (!field_name(line).empty() || field_name(text.substr(line.size())).empty()) return false;
  return has_time_of_day(line) || (after_blank && !contains(trimmed(line.substr(5)), " "));
}

void Mailbox::take_line(RawMessage* message) {
  for (std::string_view piece; !piece.ends_with('\n');) {
    piece = first_line(peek(1));
    if (piece.empty()) return;
    skip(piece.size());
    if (message == nullptr) continue;
    const std::size_t room = kMessageLimit - message->bytes.size();
    message->bytes += piece.substr(0, room);
    if (piece.size() > room && message->trouble.empty()) {
      message->trouble = "the message is longer than " + std::to_string(kMessageLimit >> 20) +
                         " MiB; the rest was skipped";
    }
  }
}

std::optional<RawMessage> Mailbox::next() {
  if (count_ == 0) start();
  if (peek(1).empty() && failure_.empty()) return std::nullopt;
  RawMessage message{.number = ++count_, .offset = offset_};
  if (peek(kSeparatorSize).starts_with("From ") && field_name(peek(1)).empty()) take_line(nullptr);
  const bool in_mailbox = kind_ == Kind::mailbox;
  for (bool after_blank = false; !peek(1).empty();) {
    if (in_mailbox && at_separator(after_blank)) break;
    if (in_mailbox && peek(1)[0] == '>' && is_quoted_from(peek(kSeparatorSize))) skip(1);
    after_blank = is_empty_line(first_line(peek(2).substr(0, 2)));
    take_line(&message);
  }
  // Elsewhere than at the end, a missing boundary is the sender's fault, and nothing was lost.
  if (peek(1).empty()) {
    if (!failure_.empty()) message.trouble = std::exchange(failure_, {});
    if (message.trouble.empty()) message.trouble = truncation(message.bytes);
  }
  if (in_mailbox) drop_last_empty_line(message.bytes);
  return message;
}

}  // namespace statelane::inputs::mail
