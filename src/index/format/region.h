// Mapped bytes that are checked a block at a time, when they are first read.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "index/format/records.h"

namespace statelane::indexing {

// Pads the bytes and appends their checksums. The result lacks its offset.
[[nodiscard]] Extent seal(std::vector<u8>& bytes);

// All that reads throws FormatError, naming the file and the place.
class Region {
 public:
  static constexpr u32 kBlockBits = 12;
  // A block's checksum covers this much of the next, so that a word may start anywhere in it.
  static constexpr u64 kPadding = 8;

  Region(std::string path, Bytes file, const Extent& extent);
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;

  [[nodiscard]] u64 size() const noexcept { return extent_.size - kPadding; }
  // With the checksums.
  [[nodiscard]] Bytes stored() const noexcept { return stored_; }
  void verify() const { (void)bytes(0, extent_.size); }
  [[noreturn]] void damaged(u64 offset) const;

 private:
  friend class Slice;

  void check(u64 block) const {
    if ((checked_[block / 64].load(std::memory_order_relaxed) >> block % 64 & 1) == 0) [[unlikely]]
      check_anew(block);
  }
  void check_anew(u64 block) const;

  [[nodiscard]] Bytes bytes(u64 offset, u64 size) const {
    for (u64 block = offset >> kBlockBits; block << kBlockBits < offset + size; ++block)
      check(block);
    return stored_.subspan(offset, size);
  }

  std::string path_;
  Extent extent_;
  Bytes stored_;
  mutable std::vector<std::atomic<u64>> checked_;
};

// A stretch of a region. Nothing outside it can be read, whatever the file says.
class Slice {
 public:
  explicit Slice(const Region& region) noexcept : region_(&region), size_(region.size()) {}

  [[nodiscard]] u64 size() const noexcept { return size_; }
  [[noreturn]] void damaged() const { region_->damaged(offset_); }
  void require(bool condition) const {
    if (!condition) [[unlikely]]
      damaged();
  }

  [[nodiscard]] Slice slice(u64 offset, u64 size) const {
    require(offset <= size_ && size <= size_ - offset);
    Slice part = *this;
    part.offset_ += offset;
    part.size_ = size;
    return part;
  }

  // Region::kPadding more bytes may be read after them.
  [[nodiscard]] Bytes bytes(u64 offset, u64 size) const {
    require(offset <= size_ && size <= size_ - offset);
    return region_->bytes(offset_ + offset, size);
  }

  template <class T>
  [[nodiscard]] u64 count() const noexcept {
    return size_ / sizeof(T);
  }

  template <class T>
  [[nodiscard]] T at(u64 number) const {
    require(number < count<T>());
    return load<T>(region_->bytes(offset_ + number * sizeof(T), sizeof(T)).data());
  }

  // At least 57 bits, from this one on.
  [[nodiscard]] u64 bits(u64 bit) const {
    require(bit / 8 < size_);
    const u64 offset = offset_ + bit / 8;
    region_->check(offset >> Region::kBlockBits);
    return load<u64>(region_->stored_.data() + offset) >> bit % 8;
  }

  // The first number in [low, high) whose record is not `before`.
  template <class T, class Before>
  [[nodiscard]] u64 partition_point(u64 low, u64 high, Before before) const {
    while (low < high) {
      const u64 middle = low + (high - low) / 2;
      if (before(at<T>(middle))) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

 private:
  const Region* region_;
  u64 offset_ = 0;
  u64 size_;
};

}  // namespace statelane::indexing
