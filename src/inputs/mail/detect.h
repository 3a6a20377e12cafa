// Tells mail from other text by its first bytes.
#pragma once

#include "support/bytes.h"

namespace statelane::inputs::mail {

enum class Kind {
  none,
  mailbox,  // mbox: each message follows a "From " line
  message,  // one message, as in an .eml file or a Maildir
  // Fields such as From and To, but with no address, and none that a mail program adds. It has
  // nothing to decode, so patterns scan it as plain text. Rules for mail take it for a message.
  memo,
};

// With fewer bytes than this, a message whose header is long may be missed.
inline constexpr std::size_t kHeadSize = std::size_t{16} << 10;

// Mail is a well-formed header with several fields that only mail has. `head` may end anywhere.
[[nodiscard]] Kind detect(Bytes head) noexcept;
// Whether `head` ends within a header that so far looks like that of mail.
[[nodiscard]] bool may_become_mail(Bytes head) noexcept;

// Whether the text starts with the "From " line that a mailbox puts before each message.
[[nodiscard]] bool starts_with_envelope(std::string_view text) noexcept;
// The size of the byte-order mark and the empty lines before the mail in `head`.
[[nodiscard]] std::size_t padding_of(std::string_view head) noexcept;

}  // namespace statelane::inputs::mail
