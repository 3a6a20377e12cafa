// One run of the engine over one stretch of text: a block, or a stream's history and new bytes.
// Offsets are into that text, unless they are said to be the input's.
#pragma once

#include "scan/database/image.h"
#include "simulate/subject.h"

namespace statelane::scan {

struct Pass {
  Image image;
  simulate::Subject subject;
  std::size_t readable = 0;  // at least the text's size; the rest is padding
  u64 base = 0;              // the input's offset of the text

  // The rest is for streams.
  std::size_t floor = 0;   // matches that start before it are carried, not found
  std::size_t anchor = 0;  // the next pass's floor
  std::size_t seen = 0;    // the text's size less the new bytes
  bool resumed = false;    // an earlier pass reported what was certain by `seen`
  // Keep back all matches in the last `hold` bytes, so that the next pass finds none that end
  // before them. `held` is what the last pass kept back.
  u32 hold = 0;
  u32 held = 0;
  u8* latched = nullptr;  // one bit for each first-only rule that has matched

  [[nodiscard]] std::size_t size() const noexcept { return subject.size(); }
  [[nodiscard]] const u8* text() const noexcept { return subject.bytes.data(); }
  [[nodiscard]] bool carries() const noexcept { return anchor > floor; }
};

}  // namespace statelane::scan
