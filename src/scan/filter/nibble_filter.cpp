#include "scan/filter/nibble_filter.h"

namespace statelane::scan {

// Sifting a batch first keeps the branch on each candidate out of the way.
void NibbleFilter::check(const Window& given, std::span<const u16> offsets, Hits& hits) const {
  constexpr std::size_t kBatch = 128;
  const Window window = given;
  std::array<u64, kBatch> strings;
  std::array<u16, kBatch> places;
  for (std::size_t from = 0; from < offsets.size(); from += kBatch) {
    std::size_t kept = 0;
    for (const u16 at : offsets.subspan(from, std::min(kBatch, offsets.size() - from))) {
      const u64 found = table_.strings_at(window.at(at));
      strings[kept] = found;
      places[kept] = at;
      kept += std::size_t{found != 0};
    }
    for (std::size_t i = 0; i < kept; ++i) table_.add_hits(strings[i], 0, places[i], hits);
  }
}

}  // namespace statelane::scan
