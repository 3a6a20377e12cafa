// A set of byte values.
#pragma once

#include <array>
#include <bit>

#include "support/bytes.h"

namespace statelane {

struct ByteSet {
  std::array<u64, 4> words{};

  [[nodiscard]] static constexpr ByteSet all() noexcept { return ~ByteSet{}; }
  [[nodiscard]] static constexpr ByteSet of(u8 byte) noexcept { return ByteSet{}.add(byte); }
  [[nodiscard]] static constexpr ByteSet range(u8 first, u8 last) noexcept {
    return ByteSet{}.add(first, last);
  }

  constexpr ByteSet& add(u8 byte) noexcept {
    words[byte >> 6] |= u64{1} << (byte & 63);
    return *this;
  }
  constexpr ByteSet& add(u8 first, u8 last) noexcept {
    for (unsigned byte = first; byte <= last; ++byte) add(static_cast<u8>(byte));
    return *this;
  }

  [[nodiscard]] constexpr bool has(u8 byte) const noexcept {
    return ((words[byte >> 6] >> (byte & 63)) & 1) != 0;
  }
  [[nodiscard]] constexpr bool empty() const noexcept {
    return (words[0] | words[1] | words[2] | words[3]) == 0;
  }
  [[nodiscard]] constexpr bool full() const noexcept { return (~*this).empty(); }
  [[nodiscard]] constexpr unsigned size() const noexcept {
    unsigned count = 0;
    for (const u64 word : words) count += std::popcount(word);
    return count;
  }
  // The least member. The set is not empty.
  [[nodiscard]] constexpr u8 front() const noexcept {
    unsigned i = 0;
    while (words[i] == 0) ++i;
    return static_cast<u8>(i * 64 + std::countr_zero(words[i]));
  }

  template <class Visit>
  constexpr void for_each(Visit visit) const {
    for (unsigned i = 0; i < 4; ++i) {
      for (u64 word = words[i]; word != 0; word &= word - 1) {
        visit(static_cast<u8>(i * 64 + std::countr_zero(word)));
      }
    }
  }

  constexpr ByteSet operator~() const noexcept {
    return {{~words[0], ~words[1], ~words[2], ~words[3]}};
  }
  constexpr ByteSet& operator|=(const ByteSet& other) noexcept {
    for (unsigned i = 0; i < 4; ++i) words[i] |= other.words[i];
    return *this;
  }
  constexpr ByteSet& operator&=(const ByteSet& other) noexcept {
    for (unsigned i = 0; i < 4; ++i) words[i] &= other.words[i];
    return *this;
  }
  friend constexpr ByteSet operator|(ByteSet a, const ByteSet& b) noexcept { return a |= b; }
  friend constexpr ByteSet operator&(ByteSet a, const ByteSet& b) noexcept { return a &= b; }
  friend constexpr bool operator==(const ByteSet&, const ByteSet&) = default;

  struct Hash {
    std::size_t operator()(const ByteSet& set) const noexcept {
      u64 hash = 0;
      for (const u64 word : set.words) hash = std::rotl((hash ^ word) * kGoldenRatio, 29);
      return hash;
    }
  };
};

inline constexpr ByteSet kWordBytes = ByteSet::of('_').add('0', '9').add('A', 'Z').add('a', 'z');

}  // namespace statelane
