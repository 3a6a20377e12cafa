// Cuts a mailbox into its messages, which any thread can then parse. It holds one at a time.
#pragma once

#include <optional>
#include <string>

#include "inputs/buffered_reader.h"
#include "inputs/mail/detect.h"

namespace statelane::inputs::mail {

// The rest of a longer message is skipped.
inline constexpr std::size_t kMessageLimit = std::size_t{256} << 20;

struct RawMessage {
  u64 number = 0;        // from 1
  u64 offset = 0;        // where it starts in the input, at its "From " line
  std::string envelope;  // that line, if it has one
  std::string bytes;     // without that line, and with ">From " unquoted
  std::string trouble;   // why it is not whole; else empty
};

class Mailbox {
 public:
  // `reader` is at the input's start, and outlives the mailbox. Kind::none looks at the first line.
  Mailbox(Reader& reader, Kind kind) : input_(reader), kind_(kind) {}

  // An Error of the reader, or a truncation(), becomes the trouble of the last message.
  [[nodiscard]] std::optional<RawMessage> next();

 private:
  void start();
  [[nodiscard]] bool at_separator(bool after_blank);
  // Appends the next line to `text`. If that would pass the limit, it sets `trouble`.
  void take_line(std::string& text, std::string& trouble);

  BufferedReader input_;
  Kind kind_;
  u64 count_ = 0;
  bool finished_ = false;
};

}  // namespace statelane::inputs::mail
