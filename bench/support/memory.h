// What the process holds, as the allocator and the kernel see it.
#pragma once

namespace statelane::bench {

// The bytes in use from malloc, plus every other mapping. Only differences mean anything.
[[nodiscard]] double allocated_bytes();

// The greatest growth of resident memory since it was made.
class PeakMemory {
 public:
  PeakMemory();
  [[nodiscard]] double bytes() const;

 private:
  double before_;
};

// Lowers this process's peak to what it holds now.
void forget_peak_memory();

}  // namespace statelane::bench
