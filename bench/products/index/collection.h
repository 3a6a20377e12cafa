// Building and searching a collection of 1 GB. It takes minutes. The collection and its index, 4 GB
// in all, stay in the build folder, so that the searches can be timed again without building.
#pragma once

#include "bench/support/product.h"

namespace statelane::bench {

[[nodiscard]] Table build_collection(const Folders& folders);
[[nodiscard]] Table search_collection(const Folders& folders);

}  // namespace statelane::bench
