// How far a match with errors can lie from an offset that it covers. Its width bounds that, and so
// do the bytes that the pattern lacks, since each of them is an error.
#pragma once

#include "simulate/simulation.h"
#include "syntax/facts.h"

namespace statelane::scan {

class Reach {
 public:
  // `facts` are widened.
  Reach(const syntax::Facts& facts, simulate::Tolerance tolerance) noexcept
      : width_(facts.max_width), tolerance_(tolerance), free_(facts.alphabet) {
    if (tolerance.characters) free_.add(0x80, 0xBF);
  }

  [[nodiscard]] u64 width() const noexcept { return width_; }

  // The earliest start, but at least `floor`, which is at most `at`.
  [[nodiscard]] std::size_t back(Bytes text, std::size_t at, std::size_t floor) const noexcept {
    floor = std::max<u64>(floor, less_or_zero(at, width_));
    for (u32 errors = 0; at > floor && passes(text[at - 1], errors);) --at;
    return at;
  }

  // The latest end.
  [[nodiscard]] std::size_t forward(Bytes text, std::size_t at) const noexcept {
    const std::size_t limit = std::min<u64>(text.size(), at + width_);
    for (u32 errors = 0; at < limit && passes(text[at], errors);) ++at;
    return at;
  }

 private:
  [[nodiscard]] bool passes(u8 byte, u32& errors) const noexcept {
    return free_.has(byte) || ++errors <= tolerance_.allowed_at(byte);
  }

  u64 width_;
  simulate::Tolerance tolerance_;
  ByteSet free_;
};

}  // namespace statelane::scan
