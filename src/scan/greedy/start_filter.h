// Finds the offsets at which a pattern's match could start, 64 offsets at a time.
//
// Each of a match's first bytes lies in a known class, and so may the byte before it. For
// \b[A-Z]\d+ these are a capital, then a digit, with no word byte before. The filter makes a bitmap
// of each class, and keeps the offsets that pass them all.
#pragma once

#include <array>
#include <vector>

#include "scan/greedy/program.h"
#include "scan/kernels/kernels.h"

namespace statelane::scan::greedy {

class StartFilter {
 public:
  // No match starts with a byte outside `openings`.
  StartFilter(const syntax::Trees& trees, const syntax::Node& root, const Program& program,
              const ByteSet& openings, const Kernels& kernels);

  // Needed whenever the text changes.
  void forget() noexcept { size_ = 0; }

  // The first offset from `at` on that passes, or one from `stop` on. A byte outside the text
  // passes every test.
  [[nodiscard]] std::size_t next(Bytes text, std::size_t at, std::size_t stop) noexcept {
    const std::size_t bit = at - base_;
    if (bit < size_) {
      const u64 rest = bits_[bit / 64] >> bit % 64;
      if (rest != 0) return at + std::countr_zero(rest);
    }
    return search(text, at, stop);
  }

 private:
  static constexpr std::size_t kWords = 32;

  struct Test {
    ClassTest members;
    std::ptrdiff_t distance = 0;  // from the start
  };

  std::size_t search(Bytes text, std::size_t at, std::size_t stop) noexcept;
  void fill(const u8* text, std::size_t words) noexcept;
  [[nodiscard]] bool passes(Bytes text, std::size_t at) const noexcept;

  const Kernels& kernels_;
  std::vector<Test> tests_;  // the one that lets least through comes first
  // The results for the `size_` offsets from `base_` on.
  std::array<u64, kWords> bits_{};
  std::size_t base_ = 0;
  std::size_t size_ = 0;
};

}  // namespace statelane::scan::greedy
