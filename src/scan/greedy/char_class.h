// A class of bytes or of UTF-8 characters, in the form that is quickest to run over.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "syntax/tree.h"

namespace statelane::scan::greedy {

class CharClass {
 public:
  explicit CharClass(const ByteSet& bytes);
  explicit CharClass(std::span<const syntax::CodeRange> ranges);

  // Whether a member may be longer than a byte.
  [[nodiscard]] bool wide() const noexcept { return !ranges_.empty(); }

  // The size of the member that starts at `at`, or 0.
  [[nodiscard]] u32 size_at(Bytes text, std::size_t at) const noexcept {
    if (at == text.size()) return 0;
    if (single_[text[at]]) return 1;
    return wide() && text[at] >= 0x80 ? wide_size_at(text, at) : 0;
  }

  // Where the members from `at` on end. It takes none that starts at `limit` or later.
  [[nodiscard]] std::size_t skip(Bytes text, std::size_t at, std::size_t limit) const noexcept;

 private:
  [[nodiscard]] u32 wide_size_at(Bytes text, std::size_t at) const noexcept;

  std::array<bool, 256> single_{};
  bool all_bytes_ = false;
  std::optional<u8> all_bytes_but_;
  std::vector<syntax::CodeRange> ranges_;
};

}  // namespace statelane::scan::greedy
