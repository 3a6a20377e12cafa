// A prefix code for tokens, short enough to be decoded by one look-up in a stored table.
#pragma once

#include <vector>

#include "index/format/tokens.h"

namespace statelane::indexing {

// How often each token occurs.
using Histogram = std::vector<u64>;
inline constexpr std::size_t kTokenCount = std::size_t{1} << kTokenBits;

class PrefixCode {
 public:
  struct Word {
    u32 value = 0;
    u32 bits = 0;
  };

  PrefixCode() = default;
  // The code for which the tokens and the table together are shortest. It can write any token.
  explicit PrefixCode(const Histogram& histogram);

  [[nodiscard]] Word operator[](u32 token) const noexcept { return words_[token]; }
  [[nodiscard]] const std::vector<u16>& table() const noexcept { return table_; }

 private:
  std::vector<Word> words_;
  std::vector<u16> table_;
};

}  // namespace statelane::indexing
