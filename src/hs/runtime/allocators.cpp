#include "hs/runtime/allocators.h"

#include <array>
#include <initializer_list>

namespace statelane::hs {
namespace {

constinit std::array<Allocator, 4> allocators;

hs_error_t set_allocators(std::initializer_list<Use> uses, hs_alloc_t allocate, hs_free_t release) {
  for (const Use use : uses) {
    allocators[static_cast<std::size_t>(use)] = {allocate != nullptr ? allocate : std::malloc,
                                                 release != nullptr ? release : std::free};
  }
  return HS_SUCCESS;
}

}  // namespace

const Allocator& allocator_for(Use use) noexcept {
  return allocators[static_cast<std::size_t>(use)];
}

Block allocate(Use use, std::size_t size) {
  Block block(allocator_for(use).allocate(size), Release{use});
  if (!block) throw Failure(HS_NOMEM);
  if (!is_aligned(block.get())) throw Failure(HS_BAD_ALLOC);
  return block;
}

}  // namespace statelane::hs

using statelane::hs::set_allocators;
using statelane::hs::Use;

hs_error_t hs_set_database_allocator(hs_alloc_t allocate, hs_free_t release) {
  return set_allocators({Use::database}, allocate, release);
}

hs_error_t hs_set_misc_allocator(hs_alloc_t allocate, hs_free_t release) {
  return set_allocators({Use::misc}, allocate, release);
}

hs_error_t hs_set_scratch_allocator(hs_alloc_t allocate, hs_free_t release) {
  return set_allocators({Use::scratch}, allocate, release);
}

hs_error_t hs_set_stream_allocator(hs_alloc_t allocate, hs_free_t release) {
  return set_allocators({Use::stream}, allocate, release);
}

hs_error_t hs_set_allocator(hs_alloc_t allocate, hs_free_t release) {
  return set_allocators({Use::database, Use::misc, Use::scratch, Use::stream}, allocate, release);
}
