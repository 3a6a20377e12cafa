#include "index/format/region.h"

#include <fmt/core.h>

#include <algorithm>

#include "statelane/error.h"
#include "support/checksum.h"

namespace statelane::indexing {
namespace {

constexpr u64 kBlockSize = Region::kBlockSize;

u64 blocks_in(u64 size) noexcept { return (size + kBlockSize - 1) / kBlockSize; }

// The seed ties a block to its region and its place there. `bytes` are the block's own.
u64 block_checksum(const u8* bytes, const Extent& extent, u64 block) noexcept {
  const u64 size = std::min(kBlockSize + Region::kPadding, extent.size - block * kBlockSize);
  return checksum({bytes, size}, extent.seed + block);
}

}  // namespace

Extent seal(std::vector<u8>& bytes) {
  const u64 size = bytes.size() + Region::kPadding;
  bytes.resize(size + blocks_in(size) * sizeof(u64));
  const Extent extent{.size = size, .seed = checksum({bytes.data(), size})};
  for (u64 block = 0; block < blocks_in(size); ++block) {
    const u64 sum = block_checksum(&bytes[block * kBlockSize], extent, block);
    std::memcpy(&bytes[size + block * sizeof sum], &sum, sizeof sum);
  }
  return extent;
}

Region::Region(const Source& file, const Extent& extent, std::atomic<u64>* cached_bytes)
    : file_(file), extent_(extent), cached_bytes_(cached_bytes) {
  if (extent.offset > file.size() || extent.size > file.size() || extent.size < kPadding ||
      stored_size() > file.size() - extent.offset)
    damaged(0);
  groups_ = std::vector<std::atomic<Group*>>(blocks_in(extent.size) / kGroupBlocks + 1);
}

u64 Region::stored_size() const noexcept {
  return extent_.size + blocks_in(extent_.size) * sizeof(u64);
}

void Region::damaged(u64 offset) const {
  if (file_.has_changed())
    throw FormatError(file_.path() + ": the index was overwritten while it was in use");
  throw FormatError(fmt::format("{}: the index is damaged near byte {}; build it again",
                                file_.path(), extent_.offset + offset));
}

void Region::read_unchecked(u64 offset, std::span<u8> into) const {
  try {
    file_.read(extent_.offset + offset, into);
  } catch (const Error&) {
    if (file_.has_changed()) damaged(offset);
    throw;
  }
}

void Region::read_blocks(u64 first, u64 count, u8* into) const {
  const u64 offset = first * kBlockSize;
  read_unchecked(offset, {into, std::min(count * kBlockSize + kPadding, extent_.size - offset)});
  std::array<u8, kGroupBlocks * sizeof(u64)> sums;
  read_unchecked(extent_.size + first * sizeof(u64), {sums.data(), count * sizeof(u64)});
  for (u64 at = 0; at < count; ++at) {
    if (block_checksum(into + at * kBlockSize, extent_, first + at) !=
        load<u64>(&sums[at * sizeof(u64)]))
      damaged(offset + at * kBlockSize);
  }
}

const u8* Region::load_block(u64 number) const {
  auto block = std::make_unique_for_overwrite<Block>();
  read_blocks(number, 1, block->data());

  const std::lock_guard lock(mutex_);
  std::atomic<Group*>& group = groups_[number / kGroupBlocks];
  if (group == nullptr) group = own_groups_.emplace_back(std::make_unique<Group>()).get();
  std::atomic<const u8*>& slot = (*group)[number % kGroupBlocks];
  if (slot == nullptr) {
    slot = own_blocks_.emplace_back(std::move(block))->data();
    if (cached_bytes_ != nullptr) *cached_bytes_ += sizeof(Block);
  }
  return slot;
}

void Region::copy(u64 offset, std::span<u8> into) const {
  while (!into.empty()) {
    // read_blocks() writes the padding too, so it must fit.
    const u64 whole_blocks =
        std::min(less_or_zero(into.size(), kPadding) / kBlockSize, kGroupBlocks);
    u64 size = std::min<u64>(into.size(), kBlockSize - offset % kBlockSize);
    if (offset % kBlockSize == 0 && whole_blocks > 1) {
      read_blocks(offset / kBlockSize, whole_blocks, into.data());
      size = whole_blocks * kBlockSize;
    } else {
      std::memcpy(into.data(), cached(offset), size);
    }
    offset += size;
    into = into.subspan(size);
  }
}

void Region::verify() const {
  const u64 blocks = blocks_in(extent_.size);
  std::vector<u8> buffer(std::min(blocks, kGroupBlocks) * kBlockSize + kPadding);
  for (u64 first = 0; first < blocks; first += kGroupBlocks)
    read_blocks(first, std::min(kGroupBlocks, blocks - first), buffer.data());
}

std::vector<u8> Region::read_stored() const {
  std::vector<u8> bytes(stored_size());
  read_unchecked(0, bytes);
  for (u64 block = 0; block < blocks_in(extent_.size); ++block) {
    if (block_checksum(&bytes[block * kBlockSize], extent_, block) !=
        load<u64>(&bytes[extent_.size + block * sizeof(u64)]))
      damaged(block * kBlockSize);
  }
  return bytes;
}

}  // namespace statelane::indexing
