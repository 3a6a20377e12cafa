// The processors that the experiments can model: this one, and the papers' Pentium 4.
#pragma once

#include <array>
#include <string>

#include "support/bytes.h"

namespace statelane::experiments {

struct CacheShape {
  u64 bytes = 0;  // 0 if there is no such cache, or its size is unknown
  u32 ways = 8;
  u32 line = 64;
};

struct PredictorShape {
  u32 counters = 0;        // of two bits, for conditional branches
  u32 history = 0;         // the last outcomes that help to choose a counter
  u32 targets = 0;         // remembered for jumps through a pointer
  u32 target_history = 0;  // the last targets that help to choose one of those
};

struct ProcessorShape {
  std::string name;
  CacheShape code;                 // of level 1
  std::array<CacheShape, 3> data;  // of levels 1 to 3; the last two hold code too
  PredictorShape predictor;
};

[[nodiscard]] ProcessorShape this_machine();
[[nodiscard]] ProcessorShape pentium4();

// Its name and its data caches, such as "Pentium 4, L1 8 KiB, L2 256 KiB".
[[nodiscard]] std::string describe(const ProcessorShape& processor);

}  // namespace statelane::experiments
