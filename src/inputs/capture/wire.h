// Numbers in network order.
#pragma once

#include "support/bytes.h"

namespace statelane::inputs::capture {

// The caller has checked the size.
[[nodiscard]] inline u16 be16(Bytes bytes, std::size_t at) noexcept {
  return __builtin_bswap16(load<u16>(bytes.data() + at));
}

[[nodiscard]] inline u32 be32(Bytes bytes, std::size_t at) noexcept {
  return __builtin_bswap32(load<u32>(bytes.data() + at));
}

// What follows the first `count` bytes; nothing if there are fewer.
[[nodiscard]] inline Bytes after(Bytes bytes, u64 count) noexcept {
  return bytes.subspan(count < bytes.size() ? count : bytes.size());
}

// The first `count` bytes; all if there are fewer.
[[nodiscard]] inline Bytes at_most(Bytes bytes, u64 count) noexcept {
  return bytes.first(count < bytes.size() ? count : bytes.size());
}

}  // namespace statelane::inputs::capture
