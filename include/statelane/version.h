// What is running.
#pragma once

#include <string_view>

#include "statelane/export.h"

namespace statelane {

[[nodiscard]] STATELANE_API std::string_view version() noexcept;

// The vector instructions in use: "avx512", "avx2", "sse4", "neon" or "portable". The environment
// variable STATELANE_ISA forces one; Error is thrown if this machine lacks it.
[[nodiscard]] STATELANE_API std::string_view instruction_set();

}  // namespace statelane
