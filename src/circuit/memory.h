// A read-only memory with words of any width.
#pragma once

#include <vector>

#include "circuit/netlist.h"

namespace statelane::circuit {

// The bits that number `count` things. Verilog has no vector of none.
[[nodiscard]] constexpr u32 bits_for(u64 count) noexcept {
  return std::bit_width(std::max<u64>(count, 2) - 1);
}

// A field that is read or written has at most 64 bits.
class Memory {
 public:
  Memory() = default;
  Memory(u32 words, u32 width)
      : words_(std::max(words, 2U)), width_(width), content_(bits() / 64 + 2) {}

  [[nodiscard]] u32 words() const noexcept { return words_; }
  [[nodiscard]] u32 width() const noexcept { return width_; }
  [[nodiscard]] u32 address_bits() const noexcept { return bits_for(words_); }
  [[nodiscard]] u64 bits() const noexcept { return u64{words_} * width_; }

  [[nodiscard]] u64 read(u32 address, const Field& field) const noexcept {
    const u64 at = u64{address} * width_ + field.offset;
    const u64 value = content_[at / 64] >> at % 64 | content_[at / 64 + 1] << 1 << (63 - at % 64);
    return field.width == 64 ? value : value & ((u64{1} << field.width) - 1);
  }

  // The field is still zero.
  void write(u32 address, const Field& field, u64 value) noexcept {
    const u64 at = u64{address} * width_ + field.offset;
    content_[at / 64] |= value << at % 64;
    content_[at / 64 + 1] |= value >> 1 >> (63 - at % 64);
  }

 private:
  u32 words_ = 0;
  u32 width_ = 0;
  std::vector<u64> content_;
};

}  // namespace statelane::circuit
