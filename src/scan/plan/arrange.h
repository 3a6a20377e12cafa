// Shares the keys out among the filters, by cost. A gram filter holds any number of keys for one
// price, which falls with the length of the shortest; nibble filters cost more with each key.
#pragma once

#include "scan/filter/filters.h"
#include "scan/pass/tuning.h"
#include "scan/plan/rates.h"

namespace statelane::scan {

// The arguments outlive the slices.
Slices arrange_filters(std::vector<Key>& keys, const Columns& columns, const Rates& rates,
                       const Kernels& kernels, Tuning::Filter forced, Filters& filters);

}  // namespace statelane::scan
