#include "index/format/region.h"

#include <fmt/core.h>

#include <algorithm>

#include "statelane/error.h"
#include "support/checksum.h"

namespace statelane::indexing {
namespace {

constexpr u64 kBlockSize = u64{1} << Region::kBlockBits;

u64 blocks_in(u64 size) noexcept { return (size + kBlockSize - 1) / kBlockSize; }

// The seed ties a block to its region and its place there.
u64 block_checksum(const u8* bytes, const Extent& extent, u64 block) noexcept {
  const u64 offset = block * kBlockSize;
  const u64 size = std::min(kBlockSize + Region::kPadding, extent.size - offset);
  return checksum({bytes + offset, size}, extent.seed + block);
}

}  // namespace

Extent seal(std::vector<u8>& bytes) {
  const u64 size = bytes.size() + Region::kPadding;
  bytes.resize(size + blocks_in(size) * sizeof(u64));
  const Extent extent{.size = size, .seed = checksum({bytes.data(), size})};
  for (u64 block = 0; block < blocks_in(size); ++block) {
    const u64 sum = block_checksum(bytes.data(), extent, block);
    std::memcpy(&bytes[size + block * sizeof sum], &sum, sizeof sum);
  }
  return extent;
}

Region::Region(std::string path, Bytes file, const Extent& extent)
    : path_(std::move(path)), extent_(extent) {
  if (extent.offset > file.size() || extent.size > file.size() || extent.size < kPadding)
    damaged(0);
  const u64 size = extent.size + blocks_in(extent.size) * sizeof(u64);
  if (size > file.size() - extent.offset) damaged(0);
  stored_ = file.subspan(extent.offset, size);
  checked_ = std::vector<std::atomic<u64>>(blocks_in(extent.size) / 64 + 1);
}

void Region::damaged(u64 offset) const {
  throw FormatError(fmt::format("{}: the index is damaged near byte {}; build it again", path_,
                                extent_.offset + offset));
}

void Region::check_anew(u64 block) const {
  const u64 expected = load<u64>(&stored_[extent_.size + block * sizeof(u64)]);
  if (block_checksum(stored_.data(), extent_, block) != expected) damaged(block * kBlockSize);
  checked_[block / 64].fetch_or(u64{1} << block % 64, std::memory_order_relaxed);
}

}  // namespace statelane::indexing
