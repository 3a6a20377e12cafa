// A word whose neighbours are sought: which of its characters lie in the band at each depth.
#pragma once

#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::spelling {

// A byte that is not UTF-8 counts as one.
[[nodiscard]] std::size_t count_characters(std::string_view word) noexcept;

// Bit j of a mask for depth d stands for the character d + j - errors. Depths go up to size() plus
// the errors.
class Query {
 public:
  Query(std::string_view word, u32 errors, bool ignore_case);

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  // For each byte, the characters that begin with it.
  [[nodiscard]] const u16* by_first_byte(std::size_t depth) const noexcept {
    return first_bytes_.data() + depth * 256;
  }
  // Those of `candidates` that equal `code`.
  [[nodiscard]] u32 equal(std::size_t depth, u32 candidates, u32 code) const noexcept;

 private:
  void add(std::size_t position, u32 code);

  u32 errors_;
  std::size_t size_;
  std::vector<u16> first_bytes_;
  std::vector<std::vector<u32>> codes_;  // that each position takes beyond ASCII
};

}  // namespace statelane::spelling
