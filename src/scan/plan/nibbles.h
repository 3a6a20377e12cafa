// Packs strings into nibble filters: which strings share a bucket, how many filters there are,
// and which nibbles each one probes.
#pragma once

#include <vector>

#include "scan/filter/nibble_filter.h"
#include "scan/plan/rates.h"
#include "support/slices.h"

namespace statelane::scan {

// The arguments outlive the slices.
Slices design_nibble_filters(std::vector<Key>& keys, const Columns& columns, const Rates& rates,
                             const Kernels& kernels, std::vector<NibbleFilter>& filters);

}  // namespace statelane::scan
