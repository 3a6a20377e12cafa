// Finds up to 64 strings of any kind. They share 8 buckets, one bit each of a byte. A shuffle
// looks up one nibble of a whole vector of offsets, and a few of them leave few offsets for the
// exact table.
#pragma once

#include "scan/filter/column_table.h"
#include "scan/kernels/kernels.h"

namespace statelane::scan {

class NibbleFilter {
 public:
  NibbleFilter(const NibbleProbes& probes, std::span<const Key> keys, const Columns& columns)
      : probes_(probes), table_(keys, columns) {}

  // Returns the number of offsets that the shuffles let through.
  std::size_t find(const Kernels& kernels, const Window& window, Candidates& candidates) const {
    return kernels.nibbles(probes_, window, candidates);
  }
  void check(const Window& given, std::span<const u16> offsets, Hits& hits) const;

  [[nodiscard]] std::size_t memory() const noexcept { return table_.memory(); }

 private:
  NibbleProbes probes_;
  ColumnTable table_;
};

}  // namespace statelane::scan
