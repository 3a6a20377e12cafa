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
    if (bits_ == 8) return text_of(text_.bytes(start, string.size())) == text_of(string);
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

 private:
  [[nodiscard]] u8 odd_byte(u64 offset) const {
    return odd_bytes_.at<u8>(odd_offsets_.partition_point<u32>(
        0, odd_offsets_.count<u32>(), [&](u32 other) { return other < offset; }));
  }

  u32 bits_;
  Bytes ranks_;
  Slice text_;
  Slice odd_offsets_;
  Slice odd_bytes_;
};

}  // namespace statelane::indexing
