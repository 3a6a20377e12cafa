#include "hs/compiler/errors.h"

#include <cstring>
#include <new>

#include "hs/runtime/allocators.h"

namespace statelane::hs {
namespace {

hs_compile_error_t no_memory{const_cast<char*>("out of memory"), -1};
hs_compile_error_t misaligned{const_cast<char*>("the allocator returned misaligned memory"), -1};

// The message follows the struct in one block.
hs_compile_error_t* make_error(const std::string& message, int expression) {
  const std::size_t size = sizeof(hs_compile_error_t) + message.size() + 1;
  auto* error = new (allocate(Use::misc, size).release()) hs_compile_error_t{nullptr, expression};
  error->message = reinterpret_cast<char*>(error + 1);
  std::memcpy(error->message, message.c_str(), message.size() + 1);
  return error;
}

// Throws if memory is the trouble, whether it was before or is now.
hs_compile_error_t* describe_exception() {
  try {
    throw;
  } catch (const PatternError& error) {
    return make_error(message_of(error), static_cast<int>(error.index()));
  } catch (const Refusal& refusal) {
    return make_error(refusal.what(), refusal.expression);
  } catch (const std::runtime_error& error) {
    return make_error(error.what(), -1);
  } catch (const std::logic_error& error) {
    return make_error(std::string("internal error: ") + error.what(), -1);
  }
}

}  // namespace

std::string message_of(const PatternError& error) {
  return error.what() + (" at index " + std::to_string(error.position()));
}

hs_compile_error_t* error_of_exception() noexcept {
  try {
    return describe_exception();
  } catch (const Failure& failure) {
    return failure.code == HS_BAD_ALLOC ? &misaligned : &no_memory;
  } catch (const std::exception&) {
    return &no_memory;
  }
}

}  // namespace statelane::hs

namespace hs = statelane::hs;

hs_error_t hs_free_compile_error(hs_compile_error_t* error) {
  if (error != nullptr && error != &hs::no_memory && error != &hs::misaligned) {
    hs::Release{hs::Use::misc}(error);
  }
  return HS_SUCCESS;
}
