// Takes the input's symbols to the columns of a ForwardDfa. Symbols that a program never tells
// apart share a column: for \d+x there are the digits, the x, and all the rest.
//
// A symbol is a byte, unless the program has a class of UTF-8 characters. Then it is a whole
// character, so that \p{L} takes one transition and not a tree of hundreds of states.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "scan/greedy/program.h"

namespace statelane::scan::greedy {

class Columns {
 public:
  // The code of a byte that is no part of a character, and of the end of the input.
  static constexpr u32 kNoSymbol = ~u32{0};
  // What of_byte() gives for the bytes from 0x80 on, if symbols are characters.
  static constexpr u32 kDecode = 0;
  static constexpr u32 kEndOfInput = 1;
  static constexpr u32 kLastNewline = 2;  // a newline that ends the input

  // One symbol of a column, and what assertions take it for.
  struct Example {
    u32 code = kNoSymbol;
    syntax::Side side = syntax::Side::edge;
  };

  struct Symbol {
    u32 column = 0;
    u32 size = 0;  // in bytes
  };

  // Nothing if there would be too many columns, or the program mixes characters with other bytes.
  [[nodiscard]] static std::optional<Columns> of(const Program& program);

  [[nodiscard]] bool are_characters() const noexcept { return !starts_.empty(); }
  [[nodiscard]] u32 size() const noexcept { return static_cast<u32>(examples_.size()); }
  [[nodiscard]] Example example(u32 column) const noexcept { return examples_[column]; }
  [[nodiscard]] u32 of_byte(u8 byte) const noexcept { return of_byte_[byte]; }

  [[nodiscard]] Symbol symbol_at(Bytes text, std::size_t at) {
    const u32 lead = text[at];
    if (of_byte_[lead] != kDecode) [[likely]]
      return {of_byte_[lead], 1};
    if (lead - 0xC2 < 0xE0 - 0xC2 && at + 1 < text.size() && utf8::is_continuation(text[at + 1])) {
      const u32 column = of_code_[(lead & 0x1F) << 6 | (text[at + 1] & 0x3F)];
      if (column != kDecode) return {column, 2};
    }
    return decode_slowly(text, at);
  }

 private:
  static constexpr u32 kStrayContinuation = 3;
  static constexpr u32 kStrayByte = 4;

  Columns() = default;
  void add_bytes(const std::vector<ByteSet>& sets, unsigned count);
  [[nodiscard]] bool add_characters(const Program& program, const std::vector<u32>& literals);
  Symbol decode_slowly(Bytes text, std::size_t at);

  std::vector<Example> examples_;
  std::array<u16, 256> of_byte_{};
  // The characters from each of `starts_` up to the next have that entry of `of_range_`.
  std::vector<u32> starts_;
  std::vector<u16> of_range_;
  std::vector<u16> of_code_;  // for the characters that were met so far; kDecode for the others
};

}  // namespace statelane::scan::greedy
