// Cuts a mailbox into its messages, which any thread can then parse. It holds one at a time.
#pragma once

#include <optional>
#include <string>

#include "inputs/mail/detect.h"
#include "inputs/reader.h"

namespace statelane::inputs::mail {

// The rest of a longer message is skipped.
inline constexpr std::size_t kMessageLimit = std::size_t{256} << 20;

struct RawMessage {
  u64 number = 0;       // from 1
  u64 offset = 0;       // where it starts in the input, at its "From " line
  std::string bytes;    // without that line, and with ">From " unquoted
  std::string trouble;  // why it is not whole; else empty
};

class Mailbox {
 public:
  // `reader` is at the input's start, and outlives the mailbox. Kind::none looks at the first line.
  Mailbox(Reader& reader, Kind kind) : reader_(reader), kind_(kind) {}

  // An Error of the reader ends the last message, and is its trouble; so is a truncation().
  [[nodiscard]] std::optional<RawMessage> next();

 private:
  // Makes `size` unread bytes available, unless the input ends first.
  [[nodiscard]] std::string_view peek(std::size_t size);
  void start();
  [[nodiscard]] bool at_separator(bool after_blank);
  // Moves a line to `message`, if there is one.
  void take_line(RawMessage* message);
  void skip(std::size_t size) noexcept;

  Reader& reader_;
  Kind kind_;
  std::string buffer_;
  std::size_t at_ = 0;  // in the buffer
  u64 offset_ = 0;      // in the input
  u64 count_ = 0;
  bool ended_ = false;
  std::string failure_;
};

}  // namespace statelane::inputs::mail
