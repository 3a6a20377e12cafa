// Unsigned numbers in 7 bits a byte, low bits first.
#pragma once

#include <vector>

#include "statelane/error.h"
#include "support/bytes.h"

namespace statelane {

inline void put_varint(std::vector<u8>& out, u64 value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<u8>(value | 0x80));
  out.push_back(static_cast<u8>(value));
}

// Takes a number off the front of `in`. Throws FormatError.
inline u64 take_varint(Bytes& in) {
  u64 value = 0;
  for (unsigned shift = 0; shift < 64 && !in.empty(); shift += 7) {
    const u8 byte = in.front();
    in = in.subspan(1);
    value |= u64{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
  throw FormatError("a stored number is cut short");
}

}  // namespace statelane
