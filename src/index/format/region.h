// Reads a stretch of an index file that has a checksum for each block.
//
// The file is read, not mapped, and each block is checked after it has been copied. So if the file
// is overwritten or truncated while it is open, a query either sees the old bytes or throws.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "index/format/source.h"

namespace statelane::indexing {

// Pads the bytes and appends their checksums. The result lacks its offset.
[[nodiscard]] Extent seal(std::vector<u8>& bytes);

// Reading throws FormatError, which names the file and the place. Threads may share a Region.
class Region {
 public:
  static constexpr u32 kBlockBits = 12;
  static constexpr u64 kBlockSize = u64{1} << kBlockBits;
  // A block's checksum covers this much of the next, so that a word may start anywhere in it.
  static constexpr u64 kPadding = 8;

  // The size of each block that is cached is added to `cached_bytes`, unless that is null.
  Region(const Source& file, const Extent& extent, std::atomic<u64>* cached_bytes = nullptr);

  [[nodiscard]] u64 size() const noexcept { return extent_.size - kPadding; }
  // With the padding and the checksums.
  [[nodiscard]] u64 stored_size() const noexcept;
  [[nodiscard]] std::vector<u8> read_stored() const;
  void verify() const;
  [[noreturn]] void damaged(u64 offset) const;

  // Short reads go through the cache, and long ones past it.
  void copy(u64 offset, std::span<u8> into) const;

  // The byte at `offset`, followed by the rest of its block and kPadding more. The block is cached
  // for as long as the region lives.
  [[nodiscard]] const u8* cached(u64 offset) const {
    const u64 number = offset >> kBlockBits;
    const Group* group = groups_[number / kGroupBlocks].load(std::memory_order_acquire);
    const u8* block =
        group ? (*group)[number % kGroupBlocks].load(std::memory_order_acquire) : nullptr;
    if (block == nullptr) [[unlikely]]
      block = load_block(number);
    return block + offset % kBlockSize;
  }

 private:
  // The table of cached blocks has two levels, since most queries read a few of many thousands.
  static constexpr u64 kGroupBlocks = 64;
  using Group = std::array<std::atomic<const u8*>, kGroupBlocks>;
  using Block = std::array<u8, kBlockSize + kPadding>;

  [[nodiscard]] const u8* load_block(u64 number) const;
  // `into` has room for `count` blocks and the padding. `count` is at most kGroupBlocks.
  void read_blocks(u64 first, u64 count, u8* into) const;
  void read_unchecked(u64 offset, std::span<u8> into) const;

  const Source& file_;
  Extent extent_;
  std::atomic<u64>* cached_bytes_;
  mutable std::vector<std::atomic<Group*>> groups_;

  mutable std::mutex mutex_;  // guards the two lists that own the cache
  mutable std::vector<std::unique_ptr<Group>> own_groups_;
  mutable std::vector<std::unique_ptr<Block>> own_blocks_;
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

  void copy(u64 offset, std::span<u8> into) const {
    region_->copy(slice(offset, into.size()).offset_, into);
  }

  [[nodiscard]] std::vector<u8> bytes(u64 offset, u64 size) const {
    std::vector<u8> result(slice(offset, size).size());
    copy(offset, result);
    return result;
  }

  template <class T>
  [[nodiscard]] u64 count() const noexcept {
    return size_ / sizeof(T);
  }

  template <class T>
  [[nodiscard]] T at(u64 number) const {
    require(number < count<T>());
    const u64 offset = offset_ + number * sizeof(T);
    if (offset % Region::kBlockSize + sizeof(T) <= Region::kBlockSize + Region::kPadding)
      return load<T>(region_->cached(offset));
    std::array<u8, sizeof(T)> joined;
    region_->copy(offset, joined);
    return load<T>(joined.data());
  }

  // At least 57 bits, from this one on.
  [[nodiscard]] u64 bits(u64 bit) const {
    require(bit / 8 < size_);
    return load<u64>(region_->cached(offset_ + bit / 8)) >> bit % 8;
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
