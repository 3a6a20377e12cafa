// The edge of the library: the C functions, and the rule that no exception leaves them.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <exception>

#pragma GCC visibility push(default)
#include "hs/hs.h"
#pragma GCC visibility pop

namespace statelane::hs {

// Ends a call with this code.
struct Failure : std::exception {
  explicit Failure(hs_error_t error) : code(error) {}

  hs_error_t code;
};

// Call it in a handler.
[[nodiscard]] hs_error_t code_of_exception();

// Runs the body of a C function.
template <class Body>
[[nodiscard]] hs_error_t guarded(Body body) {
  try {
    return body();
  } catch (...) {
    return code_of_exception();
  }
}

[[nodiscard]] inline bool is_aligned(const void* address) noexcept {
  return reinterpret_cast<std::uintptr_t>(address) % 8 == 0;
}

}  // namespace statelane::hs
