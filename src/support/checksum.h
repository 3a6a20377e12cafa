// The checksum of every stored format: XXH3, 64 bits.
#pragma once

#include "support/bytes.h"

namespace statelane {

[[nodiscard]] u64 checksum(Bytes bytes, u64 seed = 0) noexcept;

}  // namespace statelane
