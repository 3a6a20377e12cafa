// Building and searching a collection of 500 MB. It takes minutes, and 3 GB of disk.
#pragma once

#include "bench/support/product.h"

namespace statelane::bench {

[[nodiscard]] Table large_collection(const Folders& folders);

}  // namespace statelane::bench
