// Tests one probe at a place where one of its pieces occurs.
#pragma once

#include <vector>

#include "scan/approximate/probes.h"
#include "scan/kernels/kernels.h"

namespace statelane::scan {

// Myers's algorithm: a column of the table of edit distances, as one bit for each cell that is one
// more than the cell above it, and one for each that is one less. The string lies in the top bits.
class EditColumn {
 public:
  explicit EditColumn(u32 size) noexcept : rises_(~u64{0} << (64 - size)), last_(size) {}

  // Takes a byte's mask, and returns the least distance of the text that ends with the byte.
  u64 step(u64 equal) noexcept {
    const u64 down = equal | falls_;
    const u64 across = (((equal & rises_) + rises_) ^ rises_) | equal;
    const u64 more = falls_ | ~(across | rises_);
    const u64 less = rises_ & across;
    rises_ = less << 1 | ~(down | more << 1);
    falls_ = more << 1 & down;
    return last_ += (more >> 63) - (less >> 63);
  }

 private:
  u64 rises_;
  u64 falls_ = 0;
  u64 last_;
};

// It looks at the two nibbles of a byte apart, which takes an eighth of the memory. So it may pass
// more than the probe does, for a class such as [CT].
class ProbeCheck {
 public:
  explicit ProbeCheck(const Probe& probe) noexcept;

  [[nodiscard]] u32 size() const noexcept { return size_; }
  [[nodiscard]] u32 distance() const noexcept { return distance_; }
  [[nodiscard]] bool is_exact() const noexcept { return exact_; }

  // In the form of EditMasks.
  [[nodiscard]] u64 mask_of(u8 byte) const noexcept { return low_[byte & 15] & high_[byte >> 4]; }

  // Whether the probe starts at `text`, by Hamming distance. It reads up to 16 bytes past it.
  [[nodiscard]] bool has_few_mismatches(const u8* text) const noexcept {
    const u64 sum = differences(text, 0) + differences(text, 1);
    if ((sum * kEachByte) >> 56 > distance_) return false;
    u32 mismatches = 0;
    for (u32 i = 0; i < size_; ++i) mismatches += ~(mask_of(text[i]) >> (64 - size_ + i)) & 1;
    return mismatches <= distance_;
  }

  // Calls `visit` with each end of the probe within text[from, to), by edit distance.
  template <class Visit>
  void for_each_edit_end(const u8* text, std::size_t from, std::size_t to, Visit visit) const {
    EditColumn column(size_);
    for (std::size_t at = from; at < to; ++at) {
      if (column.step(mask_of(text[at])) <= distance_) visit(at + 1);
    }
  }

 private:
  static constexpr u64 kEachByte = 0x0101010101010101;

  // 1 in each byte of that word of the text which cannot be in its class.
  [[nodiscard]] u64 differences(const u8* text, std::size_t word) const noexcept {
    const u64 bits = (load<u64>(text + 8 * word) ^ bytes_[word]) & care_[word];
    return ((bits | ((bits & 0x7F * kEachByte) + 0x7F * kEachByte)) >> 7) & kEachByte;
  }

  // The first 16 classes, as the bits that each one's members share. Few places get past them.
  std::array<u64, 2> bytes_{};
  std::array<u64, 2> care_{};
  u32 size_;
  u32 distance_;
  bool exact_ = true;
  std::array<u64, 16> low_{};
  std::array<u64, 16> high_{};
};

}  // namespace statelane::scan
