// How often the first suggestion is right, on the real misspellings that codespell lists.
#pragma once

#include "bench/support/product.h"

namespace statelane::bench {

// Beside aspell, on the half of the misspellings that the costs were not fitted to.
[[nodiscard]] Table measure_accuracy(const Folders& folders);
// Fits the costs of src/spelling/mistakes.h to the other half.
[[nodiscard]] Table fit_costs(const Folders& folders);

}  // namespace statelane::bench
