// Finds out, by its first bytes, how some content is to be read as text.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "inputs/content.h"

namespace statelane::inputs {

enum class Format {
  automatic,  // decode what a byte-order mark announces
  raw,        // take the bytes as they are
  text,       // it is known to be text, so decode UTF-16 without a mark too
};

struct Input {
  // A likely fault of the text that was not corrected, so that the caller can warn of it.
  enum class Suspicion { none, unmarked_utf16, legacy_encoding, bare_returns };

  std::unique_ptr<Reader> reader;
  std::optional<Range> range;  // another way to read the same content
  std::string part;            // the name of decoded content; else empty
  u64 skipped = 0;             // the file's own bytes before content that is not decoded
  Suspicion suspicion = Suspicion::none;
};

// Both wait for the first bytes. They throw Error, which gives the cause alone.
[[nodiscard]] Input open_input(Content& content, Format format);
[[nodiscard]] Input open_input(const std::string& path, Format format);

// Appends the rest of `reader`, but at most `limit` bytes.
void append_from(Reader& reader, std::size_t limit, std::string& text);

}  // namespace statelane::inputs
