// The four allocators that a client can replace.
#pragma once

#include <memory>

#include "hs/runtime/boundary.h"

namespace statelane::hs {

enum class Use { database, misc, scratch, stream };

struct Allocator {
  hs_alloc_t allocate = std::malloc;
  hs_free_t release = std::free;
};

[[nodiscard]] const Allocator& allocator_for(Use use) noexcept;

// Frees a block unless it is handed on. It runs no destructor.
struct Release {
  Use use;
  void operator()(void* memory) const noexcept { allocator_for(use).release(memory); }
};
using Block = std::unique_ptr<void, Release>;

// Throws Failure with HS_NOMEM or HS_BAD_ALLOC.
[[nodiscard]] Block allocate(Use use, std::size_t size);

}  // namespace statelane::hs
