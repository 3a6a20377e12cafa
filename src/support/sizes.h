// Sizes as people read them.
#pragma once

#include <string>

#include "support/bytes.h"

namespace statelane {

// Such as "100 bytes", "1.5 KiB" or "16 MiB".
[[nodiscard]] std::string size_text(u64 bytes);

}  // namespace statelane
