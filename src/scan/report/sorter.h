// Puts a window's match ends in order. They mostly come nearly sorted, or as a few sorted runs.
#pragma once

#include <vector>

#include "scan/pass/ends.h"

namespace statelane::scan {

class Sorter {
 public:
  explicit Sorter(const Kernels& kernels) : kernels_(kernels) {}

  // By key. The result is `found` or a list of the sorter's, which lasts until the next call.
  [[nodiscard]] std::span<const Ends::Found> sort(std::span<Ends::Found> found);

  void trim() noexcept { release_if_large(spare_); }
  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(spare_); }

 private:
  [[nodiscard]] bool sort_by_rank(std::span<const Ends::Found> found) noexcept;
  [[nodiscard]] bool merge_runs(std::span<Ends::Found> found) noexcept;
  void sort_by_end(std::span<Ends::Found> found) noexcept;

  const Kernels& kernels_;
  std::vector<Ends::Found> spare_;
};

}  // namespace statelane::scan
