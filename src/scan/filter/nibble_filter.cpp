#include "scan/filter/nibble_filter.h"

namespace statelane::scan {

std::size_t NibbleFilter::scan(const Kernels& kernels, Bytes window, Candidates& candidates,
                               Hits& hits) const {
  const std::size_t count = kernels.nibbles(probes_, window.data(), window.size(), candidates);
  // Sifting a batch first keeps the branch on each candidate out of the way.
  constexpr std::size_t kBatch = 128;
  std::array<u64, kBatch> strings;
  std::array<u16, kBatch> offsets;
  for (std::size_t from = 0; from < count; from += kBatch) {
    std::size_t kept = 0;
    for (std::size_t i = from; i < std::min(count, from + kBatch); ++i) {
      const u16 at = candidates.offsets[i];
      const u64 found = table_.strings_at(window.data() + at);
      strings[kept] = found;
      offsets[kept] = at;
      kept += std::size_t{found != 0};
    }
    for (std::size_t i = 0; i < kept; ++i) table_.add_hits(strings[i], 0, offsets[i], hits);
  }
  return count;
}

}  // namespace statelane::scan
