// Tells how text is encoded, and turns UTF-16 and UTF-32 into UTF-8.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "inputs/reader.h"

namespace statelane::inputs {

struct Encoding {
  std::string_view name;
  std::string_view mark;  // the byte-order mark
  u32 unit = 1;           // bytes in a code unit
  bool big_endian = false;
};

// The encoding whose byte-order mark starts `head`.
[[nodiscard]] std::optional<Encoding> marked_encoding(Bytes head) noexcept;
// Whether more bytes could change what marked_encoding() says.
[[nodiscard]] bool mark_is_incomplete(Bytes head) noexcept;
// UTF-16, if `head` reads as mostly ASCII text in it.
[[nodiscard]] std::optional<Encoding> unmarked_encoding(Bytes head) noexcept;
// Whether `head` looks like text, but not like UTF-8. It may end inside a character.
[[nodiscard]] bool is_legacy_text(Bytes head) noexcept;
// Whether `head` looks like text whose lines end in CR alone.
[[nodiscard]] bool has_bare_returns(Bytes head) noexcept;

// Gives UTF-8. What is no character becomes U+FFFD.
[[nodiscard]] std::unique_ptr<Reader> decoder(std::unique_ptr<Reader> source,
                                              const Encoding& encoding);

}  // namespace statelane::inputs
