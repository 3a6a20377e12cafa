// A class of bytes or of UTF-8 characters, in the form that is quickest to run over.
#pragma once

#include <array>
#include <vector>

#include "scan/kernels/kernels.h"
#include "syntax/tree.h"

namespace statelane::scan::greedy {

// The characters below this code take at most two bytes.
inline constexpr u32 kTwoByteCodes = 0x800;

class CharClass {
 public:
  explicit CharClass(const ByteSet& bytes);
  explicit CharClass(std::span<const syntax::CodeRange> ranges);

  // Whether a member may be longer than a byte.
  [[nodiscard]] bool wide() const noexcept { return !ranges_.empty(); }
  // The members that are one byte long.
  [[nodiscard]] const ByteSet& singles() const noexcept { return singles_; }
  // All members if it is wide, else none.
  [[nodiscard]] std::span<const syntax::CodeRange> ranges() const noexcept { return ranges_; }

  // The size of the member that starts at `at`, or 0.
  [[nodiscard]] u32 size_at(Bytes text, std::size_t at) const noexcept {
    if (at == text.size()) return 0;
    if (singles_.has(text[at])) return 1;
    return wide() && text[at] >= 0x80 ? wide_size_at(text, at) : 0;
  }

  // Where the members from `at` on end. It takes none that starts at `limit` or later.
  [[nodiscard]] std::size_t skip(Bytes text, std::size_t at, std::size_t limit) const noexcept;

 private:
  [[nodiscard]] u32 wide_size_at(Bytes text, std::size_t at) const noexcept;

  ByteSet singles_;
  ClassTest test_;  // of `singles_`
  const Kernels* kernels_ = &choose_kernels();
  std::vector<syntax::CodeRange> ranges_;
  std::vector<bool> two_byte_members_;  // by code, if it is wide
};

}  // namespace statelane::scan::greedy
