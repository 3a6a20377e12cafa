// Where within a file some content lies.
#pragma once

#include <string>

#include "support/bytes.h"

namespace statelane::inputs {

// A field that does not apply is 0 or empty.
struct Location {
  std::string part;  // the name of decoded content
  u64 message = 0;   // of a mailbox, from 1
  u64 packet = 0;    // of a capture, from 1
  u64 seconds = 0;   // the packet's time since 1970, in UTC
  u32 nanoseconds = 0;
  std::string source;  // as "10.0.0.1:80"
  std::string destination;
  std::string record;       // the name of a sequence
  u64 reversed_length = 0;  // of the sequence, if the content is its reverse complement
  u64 circle_length = 0;    // of the sequence, if the content goes on into a second turn of it

  // Makes this the location of content that lies within it, at `inner`.
  void enter(const Location& inner);
  // Where an offset of the content lies in the sequence as it is written.
  [[nodiscard]] u64 forward(u64 offset) const noexcept {
    return reversed_length == 0 ? offset : reversed_length - offset;
  }
  [[nodiscard]] char strand() const noexcept { return reversed_length == 0 ? '+' : '-'; }
  // For people, as "logs/a.mbox, message 3, part 2". It is empty for a file's own bytes.
  [[nodiscard]] std::string text() const;
  // The path, and then text() in square brackets unless it is empty.
  [[nodiscard]] std::string text_in(std::string_view path) const;
  // As "2024-05-01T12:00:00.000123Z", with nine digits if it needs them.
  [[nodiscard]] std::string time() const;
};

}  // namespace statelane::inputs
