// Gives the engine's memory to the client's scratch allocator, without the engine's knowing.
#pragma once

#include <cstddef>

namespace statelane::hs {

// While one lives, this library's operator new on this thread uses the client's scratch allocator,
// if there is one. Its operator delete returns each block to where it came from, at any time.
class ScratchHeap {
 public:
  ScratchHeap() noexcept;
  ScratchHeap(const ScratchHeap&) = delete;
  ScratchHeap& operator=(const ScratchHeap&) = delete;
  ~ScratchHeap();

  // The bytes taken from that allocator so far, less those returned. 0 if there is none.
  [[nodiscard]] std::ptrdiff_t growth() const noexcept;

 private:
  bool was_active_;
  std::ptrdiff_t start_;
};

}  // namespace statelane::hs
