// A byte class in the form that tests a vector in three shuffles: the top bit and the low nibble
// pick a row, and the other three bits pick a bit of it.
#pragma once

#include <array>

#include "support/byte_set.h"

namespace statelane::scan {

struct ClassTest {
  std::array<u8, 32> rows;

  [[nodiscard]] static ClassTest of(const ByteSet& set) noexcept;
  [[nodiscard]] static ClassTest of(u8 byte) noexcept {
    ClassTest test{};
    test.rows[(byte >> 7) * 16 + (byte & 15)] = 1U << ((byte >> 4) & 7);
    return test;
  }
  [[nodiscard]] bool has(u8 byte) const noexcept {
    return ((rows[(byte >> 7) * 16 + (byte & 15)] >> ((byte >> 4) & 7)) & 1) != 0;
  }
};

// The values that the low and the high nibbles of a class's members have, one bit each.
struct NibbleSets {
  u16 low = 0;
  u16 high = 0;

  [[nodiscard]] static NibbleSets of(const ByteSet& set) noexcept {
    NibbleSets nibbles;
    for (unsigned high = 0; high < 16; ++high) {
      const auto row = static_cast<u16>(set.words[high / 4] >> (high % 4 * 16));
      nibbles.low |= row;
      nibbles.high |= unsigned{row != 0} << high;
    }
    return nibbles;
  }
};

}  // namespace statelane::scan
