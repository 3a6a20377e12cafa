// Splits a mail header into its fields, and decodes their values.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace statelane::inputs::mail {

struct Field {
  std::string name;
  std::string raw;  // all after the colon, with its folds and its line end
};

struct Header {
  std::vector<Field> fields;
  std::string_view body;  // all that follows
  std::string strays;     // the lines among the fields that belong to none
  bool ended = false;     // by an empty line
  // All that follows the last field. It is the body if the sender left out the empty line.
  std::string_view after_fields;
};

inline constexpr std::size_t kFieldLimit = 100'000;

// The name of the field that `line` begins; empty if it begins none.
[[nodiscard]] std::string_view field_name(std::string_view line) noexcept;
// The header ends at an empty line, at a MIME boundary, at its fourth stray line, or at the limit.
[[nodiscard]] Header read_header(std::string_view message);
// The raw value of the last field of this name; empty if there is none.
[[nodiscard]] std::string_view last_value(const std::vector<Field>& fields, std::string_view name);

// A raw value on one line, without the blanks around it, and in UTF-8.
[[nodiscard]] std::string unfolded(std::string_view raw);
// Decodes each encoded word of RFC 2047, such as "=?utf-8?B?SGk=?=". The rest is UTF-8 already.
[[nodiscard]] std::string with_words_decoded(std::string_view text);
// A raw value as a mail program shows it: unfolded, and with its words decoded.
[[nodiscard]] std::string decoded(std::string_view raw);

}  // namespace statelane::inputs::mail
