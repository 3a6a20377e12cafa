// The text of a shard in the fast layout: plain bytes or, if few of them are common, their ranks.
#pragma once

#include <algorithm>

#include "index/query/cursor.h"

namespace statelane::indexing {

class StoredText {
 public:
  explicit StoredText(const Sections& sections)
      : bits_(sections.header().text_bits),
        ranks_(sections[Section::ranks].bytes(0, 256)),
        text_(sections[Section::text]),
        odd_offsets_(sections[Section::odd_offsets]),
        odd_bytes_(sections[Section::odd_bytes]) {
    text_.require(bits_ >= 1 && bits_ <= 8);
  }

  // 0 for the commonest.
  [[nodiscard]] u32 rank(u8 byte) const noexcept { return ranks_[byte]; }

  [[nodiscard]] bool holds(u64 start, Bytes string) const {
    if (bits_ == 8) return holds_plainly(start, string);
    const u32 odd = (1U << bits_) - 1;
    const std::size_t per_word = 56 / bits_;
    for (std::size_t at = 0; at < string.size();) {
      u64 word = text_.bits((start + at) * bits_);
      for (const std::size_t end = std::min(at + per_word, string.size()); at < end; ++at) {
        const u32 code = word & odd;
        if (code == odd ? odd_byte(start + at) != string[at] : code != rank(string[at]))
          return false;
        word >>= bits_;
      }
    }
    return true;
  }

  void copy(u64 start, std::span<u8> into) const {
    if (bits_ == 8) return text_.copy(start, into);
    std::array<u8, 256> byte_of{};
    for (u32 byte = 0; byte < 256; ++byte) byte_of[ranks_[byte]] = u8(byte);
    // The section has a spare byte at its end, so that two may be loaded anywhere.
    const u64 skipped = start * bits_ % 8;
    const std::vector<u8> packed =
        text_.bytes(start * bits_ / 8, (skipped + into.size() * bits_) / 8 + 2);
    const u32 odd = (1U << bits_) - 1;
    u64 next_odd = odd_bytes_before(start);
    for (u64 at = 0, bit = skipped; at < into.size(); ++at, bit += bits_) {
      const u32 code = load<u16>(&packed[bit / 8]) >> bit % 8 & odd;
      into[at] = code == odd ? odd_bytes_.at<u8>(next_odd++) : byte_of[code];
    }
  }

 private:
  [[nodiscard]] bool holds_plainly(u64 start, Bytes string) const {
    std::array<u8, 256> room;
    for (std::size_t at = 0; at < string.size(); at += room.size()) {
      const std::span<u8> part(room.data(), std::min(room.size(), string.size() - at));
      text_.copy(start + at, part);
      if (std::memcmp(part.data(), &string[at], part.size()) != 0) return false;
    }
    return true;
  }

  [[nodiscard]] u64 odd_bytes_before(u64 offset) const {
    return odd_offsets_.partition_point<u32>(0, odd_offsets_.count<u32>(),
                                             [&](u32 other) { return other < offset; });
  }
  [[nodiscard]] u8 odd_byte(u64 offset) const {
    return odd_bytes_.at<u8>(odd_bytes_before(offset));
  }

  u32 bits_;
  std::vector<u8> ranks_;
  Slice text_;
  Slice odd_offsets_;
  Slice odd_bytes_;
};

}  // namespace statelane::indexing
