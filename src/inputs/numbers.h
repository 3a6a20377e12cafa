// Reads the numbers of a binary format, which may lie past its end.
#pragma once

#include <string_view>

#include "support/bytes.h"

namespace statelane::inputs {

struct Numbers {
  [[nodiscard]] bool holds(u64 offset, u64 size) const noexcept {
    return offset <= bytes.size() && size <= bytes.size() - offset;
  }

  // It is 0 unless all `size` bytes are there.
  [[nodiscard]] u64 at(u64 offset, u64 size) const noexcept {
    if (!holds(offset, size)) return 0;
    u64 number = 0;
    for (u64 i = 0; i < size; ++i) {
      number = number << 8 | static_cast<u8>(bytes[offset + (big_endian ? i : size - 1 - i)]);
    }
    return number;
  }

  std::string_view bytes;
  bool big_endian = false;
};

}  // namespace statelane::inputs
