// Recognises files that are of some format which we do not read.
//
// Nearly any line is a valid pattern, so such a file would pass for a plain list, and find nothing
// or nonsense. Each test asks for more than a list of patterns would show by chance.
#pragma once

#include <string_view>

namespace statelane::rules {

// How a .cvd or .cld file begins.
inline constexpr std::string_view kClamAvBundle = "ClamAV-VDB:";

struct ForeignFormat {
  std::string_view title;     // as "a YARA rule file"
  std::string_view suffixes;  // parted by spaces
  // Whether the text shows it. With `named`, the file has one of the suffixes, so less will do.
  bool (*detect)(std::string_view text, bool named) = nullptr;
  bool holds_rules = true;
};

// The first is by the text and the name, and the second by the name alone. They return null if
// there is none.
[[nodiscard]] const ForeignFormat* foreign_format(std::string_view path, std::string_view text);
[[nodiscard]] const ForeignFormat* foreign_format_by_suffix(std::string_view path);

// `suffixes` are parted by spaces, as ".ndb .ldb".
[[nodiscard]] bool has_suffix(std::string_view path, std::string_view suffixes);

}  // namespace statelane::rules
