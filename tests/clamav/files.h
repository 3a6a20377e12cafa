// Harmless files with the outline of an executable or a document.
#pragma once

#include <string>
#include <string_view>

#include "support/bytes.h"

namespace statelane::test {

// In each executable, `code` is the second of two sections, and the entry point is its fifth byte.
// The first section is "first", padded with zeros.
[[nodiscard]] std::string pe_file(std::string_view code);
[[nodiscard]] std::string elf_file(std::string_view code);
[[nodiscard]] std::string mach_o_file(std::string_view code);

// It has one stream, named "Module1", of up to 50,000 bytes.
[[nodiscard]] std::string ole2_file(std::string_view stream);

// A file that is not taken for text, with `content` at offset 8.
[[nodiscard]] std::string binary(std::string_view content);
[[nodiscard]] std::string wide(std::string_view text);

// Writes all that stands in single quotes in hexadecimal.
[[nodiscard]] std::string in_hex(std::string_view signature);

}  // namespace statelane::test
