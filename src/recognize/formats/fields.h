// Reads lines of fields with spaces or tabs between them, such as OpenFst's text files.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/lines.h"

namespace statelane::recognize {

// OpenFst's numbers are signed, of 32 bits.
inline constexpr u32 kLargestNumber = 0x7FFFFFFF;

// Takes the next field off `text`. It is empty if there is none.
[[nodiscard]] std::string_view take_field(std::string_view& text) noexcept;
[[nodiscard]] std::optional<u32> number_in(std::string_view field) noexcept;

class FieldReader {
 public:
  FieldReader(std::string_view text, std::string_view file) noexcept : lines_(text), file_(file) {}

  // Goes to the next line that is not blank, if there is one. LF, CRLF and CR each end a line.
  [[nodiscard]] bool next();
  [[nodiscard]] std::size_t size() const noexcept { return fields_.size(); }
  [[nodiscard]] std::string_view operator[](std::size_t field) const { return fields_[field]; }
  // `what` is like "a state". Throws Error.
  [[nodiscard]] u32 number(std::size_t field, std::string_view what) const;

  [[nodiscard]] std::string_view line() const noexcept { return line_.text; }
  // "file:line:column", for a byte of this line.
  [[nodiscard]] std::string place_of(const char* byte) const;

  // Throws Error, with the field's line and column. `cause` has {} where the field goes.
  [[noreturn]] void refuse(std::size_t field, std::string_view cause) const;

 private:
  TextLines lines_;
  std::string_view file_;
  TextLine line_;
  std::vector<std::string_view> fields_;
};

}  // namespace statelane::recognize
