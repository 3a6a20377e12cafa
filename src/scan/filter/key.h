// The short strings that filters look for, and what a filter says when it finds one.
#pragma once

#include <algorithm>
#include <array>
#include <unordered_map>
#include <vector>

#include "scan/kernels/kernels.h"

namespace statelane::scan {

// One position of a key. Below 256 it is that byte, below 512 a letter of either case, and from
// there on a class that Columns knows.
using Column = u16;
inline constexpr Column kEitherCase = 256;
inline constexpr Column kFirstClass = 512;

[[nodiscard]] constexpr Column column_of(u8 byte, bool caseless) noexcept {
  return caseless && is_letter(byte) ? kEitherCase + to_lower(byte) : byte;
}

// The bits in which all of some bytes agree.
struct SharedBits {
  u8 value = 0;
  u8 care = 0;

  [[nodiscard]] static SharedBits of(const ByteSet& set) noexcept;
};

class Columns {
 public:
  // When numbers run out it answers with the class of all bytes, which only finds more.
  [[nodiscard]] Column of(const ByteSet& set);
  [[nodiscard]] ByteSet set(Column column) const noexcept {
    return column >= kFirstClass ? sets_[column - kFirstClass] : literal_set(column);
  }
  [[nodiscard]] SharedBits bits_of_class(Column column) const noexcept {
    return bits_[column - kFirstClass];
  }
  [[nodiscard]] static ByteSet literal_set(Column column) noexcept {
    const auto byte = static_cast<u8>(column);
    return ByteSet::of(byte).add(column >= kEitherCase ? byte ^ 0x20 : byte);
  }
  [[nodiscard]] std::size_t memory() const noexcept { return 3 * memory_of(sets_); }

 private:
  std::vector<ByteSet> sets_{ByteSet::all()};
  std::vector<SharedBits> bits_{SharedBits{}};
  std::unordered_map<ByteSet, Column, ByteSet::Hash> numbers_{{ByteSet::all(), kFirstClass}};
};

// What an occurrence of a key stands for: a site's number, or a literal rule's with a tag.
struct Target {
  static constexpr u32 kWhole = u32{1}
                                << 31;  // the key is the whole literal; `shift` leads to its end
  static constexpr u32 kPart = u32{1} << 30;  // the key is part of it; `shift` leads to its start
  static constexpr u32 kNumber = kPart - 1;

  u32 what = 0;
  int shift = 0;  // from the key's first byte to the site
};

struct Key {
  static constexpr std::size_t kMaxSize = kMaxKeySize;
  // The columns that the nibble and anchor filters use.
  static constexpr std::size_t kShortSize = 8;

  std::array<Column, kMaxSize> columns{};
  u8 size = 0;
  u8 literal = 0;  // how many of its first columns are not classes
  Target target;

  Key() = default;
  explicit Key(std::span<const Column> string)
      : size(static_cast<u8>(std::min(string.size(), kMaxSize))) {
    std::copy_n(string.begin(), size, columns.begin());
    while (literal < size && columns[literal] < kFirstClass) ++literal;
  }

  [[nodiscard]] std::span<const Column> string(std::size_t most = kMaxSize) const noexcept {
    return {columns.data(), std::min<std::size_t>(size, most)};
  }
};

// How far the filters may skip, in whole blocks, if no key can end in the next `bytes`.
[[nodiscard]] constexpr std::size_t skippable(std::size_t bytes) noexcept {
  return less_or_zero(bytes, Key::kMaxSize) / 64 * 64;
}

// Filters see this past the end of a block. It stands for the end where a key has a column for what
// `$` or `\b` allow there.
inline constexpr u8 kPastEnd = '\n';

// A Target, with `shift` counted from the start of the window.
using Hit = Target;

// A hit that holds for `count` offsets in a row.
struct FloodHit {
  Hit hit;
  u32 count;
};

// A list that filters append to without a branch: they write each candidate, and count the good.
class Hits {
 public:
  [[nodiscard]] Hit* room_for(std::size_t more) {
    if (size_ + more > hits_.size()) [[unlikely]]
      hits_.resize(2 * (size_ + more));
    return hits_.data() + size_;
  }
  void grow_to(const Hit* end) noexcept { size_ = end - hits_.data(); }
  void add(Target target, std::size_t at) {
    *room_for(1) = {target.what, target.shift + static_cast<int>(at)};
    ++size_;
  }
  // Makes the hits from the `first` on stand for a whole flood.
  void repeat(std::size_t first, Flood flood) {
    for (const Hit& hit : all().subspan(first))
      floods_.push_back({hit, static_cast<u32>(flood.to - flood.from)});
    size_ = first;
  }
  void clear() noexcept {
    size_ = 0;
    floods_.clear();
  }
  void trim() noexcept {
    release_if_large(hits_);
    release_if_large(floods_);
    clear();
  }

  [[nodiscard]] bool empty() const noexcept { return size_ == 0 && floods_.empty(); }
  [[nodiscard]] std::span<const Hit> all() const noexcept { return {hits_.data(), size_}; }
  [[nodiscard]] std::span<const FloodHit> floods() const noexcept { return floods_; }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(hits_, floods_); }

 private:
  std::vector<Hit> hits_;
  std::size_t size_ = 0;
  std::vector<FloodHit> floods_;
};

// A key as a compare of 16 bytes in the bits that all of a column's members share.
struct MaskedKey {
  std::array<u64, 2> bytes{};
  std::array<u64, 2> care{};
  Target target;

  MaskedKey() = default;
  MaskedKey(const Key& key, const Columns& columns);

  [[nodiscard]] bool matches(u64 first, u64 second) const noexcept {
    return (((first ^ bytes[0]) & care[0]) | ((second ^ bytes[1]) & care[1])) == 0;
  }
};

}  // namespace statelane::scan
