// The computer that an experiment runs on.
#pragma once

#include <array>
#include <string>

#include "support/bytes.h"

namespace statelane::experiments {

// The data caches of levels 1 to 3, in bytes. One that is unknown is 0.
[[nodiscard]] std::array<u64, 3> cache_sizes();
// The processor and its caches, as a sentence.
[[nodiscard]] std::string describe_machine();

}  // namespace statelane::experiments
