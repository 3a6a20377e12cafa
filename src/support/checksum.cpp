#include "support/checksum.h"

#include <xxhash.h>

namespace statelane {

u64 checksum(Bytes bytes, u64 seed) noexcept {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

}  // namespace statelane
