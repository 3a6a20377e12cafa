#include "scan/filter/filters.h"

namespace statelane::scan {

u64 Filters::scan(const Kernels& kernels, Bytes window, Candidates& candidates, Hits& hits) {
  constexpr u64 kCyclesPerCandidate = 10;
  u64 count = hot ? hot->scan(kernels, window, candidates, hits) : 0;
  for (GramFilter& filter : grams) count += filter.scan(kernels, window, candidates, hits);
  for (const NibbleFilter& filter : nibbles)
    count += filter.scan(kernels, window, candidates, hits);
  return count * kCyclesPerCandidate;
}

void Filters::scan_start(Bytes text, Hits& hits) const {
  if (text.size() >= Key::kShortSize) return at_start.match(text.data(), hits);
  std::array<u8, Key::kShortSize> bytes{};
  std::copy(text.begin(), text.end(), bytes.begin());
  at_start.match(bytes.data(), hits);
}

void Filters::scan_end(Bytes text, std::size_t end, Hits& hits) const {
  if (end >= Key::kShortSize) return at_end.match(text.data() + end - Key::kShortSize, hits);
  std::array<u8, Key::kShortSize> bytes{};
  std::copy_n(text.begin(), end, bytes.end() - static_cast<std::ptrdiff_t>(end));
  at_end.match(bytes.data(), hits);
}

std::size_t Filters::memory() const noexcept {
  std::size_t bytes = memory_of(sites, grams, nibbles, sweeps, walked, tails);
  for (const GramFilter& filter : grams) bytes += filter.memory();
  for (const NibbleFilter& filter : nibbles) bytes += filter.memory();
  for (const Sweep& sweep : sweeps) bytes += memory_of(sweep.ops);
  for (const Tail& tail : tails) bytes += memory_of(tail.rules);
  return bytes + (hot ? sizeof(HotFilter) + hot->memory() : 0) + sweep_classes.memory() +
         at_start.memory() + at_end.memory();
}

}  // namespace statelane::scan
