// A pass is one run of the scanner over one text: a block, or a stream's history followed by its
// new bytes. Offsets are into that text, unless they are said to be the input's.
//
// In a stream the text is divided like this:
//
//     0          floor                   seen               anchor                  size
//     | context  |        history         |               new bytes                 |
//                                                              | the next history   |
//
// A match that starts before the floor is not found in the text. The stream carries it as NFA
// states at the floor, and the pass works out the states at the anchor for the next one.
#pragma once

#include <vector>

#include "scan/database/image.h"
#include "scan/kernels/kernels.h"
#include "simulate/subject.h"

namespace statelane::scan {

struct Pass {
  Image image;
  simulate::Subject subject;
  std::size_t readable = 0;  // at least the text's size; the rest is padding
  std::size_t lead = 0;      // the bytes of padding before the text
  u64 base = 0;              // the input's offset of the text

  // The rest is for streams.
  std::size_t floor = 0;
  std::size_t anchor = 0;
  std::size_t seen = 0;
  bool resumed = false;  // an earlier pass reported what was certain by `seen`
  // Matches in the last `hold` bytes are kept back, so that the next pass finds none that end
  // before them. `held` is what the last pass kept back.
  u32 hold = 0;
  u32 held = 0;
  u8* latched = nullptr;  // one bit for each first-only rule that has matched

  [[nodiscard]] std::size_t size() const noexcept { return subject.size(); }
  [[nodiscard]] const u8* text() const noexcept { return subject.bytes.data(); }
  [[nodiscard]] bool carries() const noexcept { return anchor > floor; }
  // Whether it only tells a stream that the input has ended.
  [[nodiscard]] bool only_closes() const noexcept {
    return seen == size() && resumed && !subject.open && held == 0;
  }
  // The end of the input can complete a match only of a rule that inspects the bytes past it.
  [[nodiscard]] bool can_complete(u32 rule) const noexcept {
    return !only_closes() || image.extra(image.rules()[rule]).delay != 0;
  }
  [[nodiscard]] bool is_streamed() const noexcept { return resumed || subject.open; }
};

// A copy of a text with padding on both sides, so that a vector can be loaded at any offset.
class PaddedText {
 public:
  // Up to this size, a copy costs less than the special cases at the edges of a text.
  static constexpr std::size_t kWorthCopying = 4096;
  static constexpr std::size_t kLead = 128;

  Bytes join(Bytes first, Bytes second) {
    const std::size_t size = first.size() + second.size();
    if (bytes_.size() < kLead + size + kSpare) [[unlikely]]
      bytes_.resize(std::max(2 * bytes_.size(), kLead + size + kSpare));
    u8* const text = bytes_.data() + kLead;
    std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), text));
    return {text, size};
  }
  [[nodiscard]] std::size_t readable() const noexcept { return bytes_.size() - kLead; }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(bytes_); }

 private:
  static constexpr std::size_t kSpare = kPadding + 1;

  std::vector<u8> bytes_;
};

}  // namespace statelane::scan
