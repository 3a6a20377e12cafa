// Small pieces of Verilog. No text of a user's goes into any, but the circuit's checked name.
#pragma once

#include <fmt/core.h>

#include <iterator>
#include <string>

#include "circuit/memory.h"

namespace statelane::circuit {

class Lines {
 public:
  template <class... Values>
  void add(fmt::format_string<const Values&...> format, const Values&... values) {
    fmt::vformat_to(std::back_inserter(text_), format, fmt::make_format_args(values...));
    text_ += '\n';
  }

  [[nodiscard]] std::string take() noexcept { return std::move(text_); }

 private:
  std::string text_;
};

// Such as [7:0].
[[nodiscard]] std::string range_of(const Field& field);
[[nodiscard]] inline std::string range_of(u32 width) { return range_of({0, width}); }

// One word, as a constant's digits.
[[nodiscard]] std::string hex_of(const Memory& memory, u32 address);
// For $readmemh.
[[nodiscard]] std::string image_of(const Memory& memory);

// The items of a case statement over the addresses. `assignment` is like "word <=".
void add_cases(const Memory& memory, std::string_view assignment, Lines& lines);

}  // namespace statelane::circuit
