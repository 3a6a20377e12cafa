// The logic that a design will take in an FPGA with 6-input LUTs, without running synthesis.
#pragma once

#include "circuit/design.h"

namespace statelane::circuit {

struct Estimate {
  u64 luts = 0;
  u64 flip_flops = 0;
};

[[nodiscard]] Estimate estimate_of(const Design& design);

}  // namespace statelane::circuit
