// Text that stands for the input, and counts of what is in it.
#pragma once

#include <array>
#include <vector>

#include "support/bytes.h"

namespace statelane::scan {

class Sample {
 public:
  explicit Sample(Bytes text);
  // A little prose, markup, protocol text and binary data, for when no input has been seen.
  [[nodiscard]] static const Sample& typical();

  // Its size is a multiple of 512, and padding follows it.
  [[nodiscard]] Bytes text() const noexcept { return {text_.data(), size_}; }
  // Of all bytes. None is 0.
  [[nodiscard]] const std::array<float, 256>& shares() const noexcept { return shares_; }

  // About how often 4 or 8 bytes occur, whatever their case.
  [[nodiscard]] u32 count4(u64 bytes) const noexcept { return count(bytes & kFour); }
  [[nodiscard]] u32 count8(u64 bytes) const noexcept { return count((bytes & kEight) | kLong); }

 private:
  static constexpr u64 kEight = 0xDFDFDFDFDFDFDFDF;
  static constexpr u64 kFour = kEight >> 32;
  static constexpr u64 kLong = 0x20;

  // A cell counts one gram, told from others by its tag. Rivals count it down, so that the most
  // frequent keeps it.
  struct Cell {
    u16 tag = 0;
    u16 count = 0;
  };

  [[nodiscard]] static u64 hash(u64 gram) noexcept { return gram * kGoldenRatio; }
  [[nodiscard]] u32 count(u64 gram) const noexcept {
    const Cell cell = cells_[hash(gram) >> shift_];
    return cell.tag == static_cast<u16>(hash(gram) >> 30) ? cell.count : 0;
  }
  void add(u64 gram) noexcept;

  std::vector<u8> text_;
  std::size_t size_;
  std::array<float, 256> shares_{};
  std::vector<Cell> cells_;
  u32 shift_;
};

}  // namespace statelane::scan
