// Turns the exceptions of a compile into a hs_compile_error_t.
#pragma once

#include <stdexcept>
#include <string>

#include "hs/runtime/boundary.h"
#include "statelane/error.h"

namespace statelane::hs {

// What a hs_compile_error_t will say.
struct Refusal : std::runtime_error {
  explicit Refusal(const std::string& cause, int index = -1)
      : std::runtime_error(cause), expression(index) {}

  int expression;
};

// The cause, and its place in the pattern.
[[nodiscard]] std::string message_of(const PatternError& error);

// Call it in a handler. With no memory for the message, the result is a static one that says so.
[[nodiscard]] hs_compile_error_t* error_of_exception() noexcept;

// Runs the body of a function that makes `*result` or fails with `*error`.
template <class Result, class Body>
[[nodiscard]] hs_error_t compiling(Result** result, hs_compile_error_t** error, Body body) {
  if (result != nullptr) *result = nullptr;
  if (error == nullptr) return HS_COMPILER_ERROR;
  *error = nullptr;
  try {
    if (result == nullptr) throw Refusal("the pointer for the result is NULL");
    *result = body();
    return HS_SUCCESS;
  } catch (const std::exception&) {
    *error = error_of_exception();
    return HS_COMPILER_ERROR;
  }
}

}  // namespace statelane::hs
