// A large array of zeros that takes memory only where it is written, and gives all of it back.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <utility>

namespace statelane::indexing {

// How many steps ahead a loop asks for the memory that it will read at random.
inline constexpr std::size_t kAhead = 16;

inline void prefetch_memory(const void* address) noexcept {
  __builtin_prefetch(address);
  // Without this, GCC drops the calls of a function that only prefetches.
  asm volatile("");
}

template <class T>
class Scratch {
 public:
  Scratch() = default;
  // There is room to look ahead past the end.
  explicit Scratch(std::size_t size) : bytes_((size + 2 * kAhead + 1) * sizeof(T)) {
    constexpr int kFlags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    void* memory = ::mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, kFlags, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    // Access is at random, so small pages would miss the TLB each time.
    if (size >= kHugeFrom) ::madvise(memory, bytes_, MADV_HUGEPAGE);
    data_ = static_cast<T*>(memory);
  }
  Scratch(Scratch&& other) noexcept { *this = std::move(other); }
  Scratch& operator=(Scratch&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Scratch() {
    if (data_ != nullptr) ::munmap(data_, bytes_);
  }

  [[nodiscard]] T* data() const noexcept { return data_; }
  [[nodiscard]] T& operator[](std::size_t at) const noexcept { return data_[at]; }
  void prefetch(std::size_t at) const noexcept { prefetch_memory(data_ + at); }

 private:
  static constexpr std::size_t kHugeFrom = std::size_t{1} << 20;

  T* data_ = nullptr;
  std::size_t bytes_ = 0;
};

}  // namespace statelane::indexing
