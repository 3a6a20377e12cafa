#include "heap.h"

#include <cstdlib>
#include <new>

namespace statelane::test {

std::atomic<long> heap_blocks = 0;
thread_local long heap_countdown = 0;

}  // namespace statelane::test

using statelane::test::heap_blocks;
using statelane::test::heap_countdown;

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  if (heap_countdown > 0 && --heap_countdown == 0) return nullptr;
  void* memory = std::malloc(size == 0 ? 1 : size);
  if (memory != nullptr) ++heap_blocks;
  return memory;
}

void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}

void operator delete(void* memory) noexcept {
  if (memory != nullptr) --heap_blocks;
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
