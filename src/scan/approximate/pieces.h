// Cuts a probe into one more piece than it may have errors, so that one piece occurs unchanged.
#pragma once

#include <vector>

#include "scan/approximate/probes.h"
#include "scan/filter/key.h"

namespace statelane::scan {

// Keys, one of which each occurrence of the probe has. Their targets lead to the probe's `number`,
// and to where it would start without insertions and deletions.
[[nodiscard]] std::vector<Key> pieces_of(const Probe& probe, u32 number, Columns& columns);

}  // namespace statelane::scan
