// What is running.
#pragma once

#include <string_view>

namespace statelane {

[[nodiscard]] std::string_view version() noexcept;

// The vector instructions in use: "avx512", "avx2", "sse4", "neon" or "portable". The environment
// variable STATELANE_ISA forces one; Error is thrown if this machine lacks it.
[[nodiscard]] std::string_view instruction_set();

}  // namespace statelane
