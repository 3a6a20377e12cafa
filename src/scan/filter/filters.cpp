#include "scan/filter/filters.h"

namespace statelane::scan {

namespace {

// The offsets at the window's start that lie in one long flood, which no kernel needs to see.
std::size_t leading_flood(const Kernels& kernels, const Window& window) {
  constexpr std::size_t kLeast = 256;
  if (window.size < kLeast || load<u64>(window.text) != load<u64>(window.text + kLeast - 8) ||
      load<u64>(window.text) != load<u64>(window.text + 1)) [[likely]]
    return 0;
  return skippable(kernels.run_length(window.text, window.size));
}

// The offsets at the window's start where no key can begin.
std::size_t before_gate(const Kernels& kernels, const BytePair& gate, const Window& window) {
  const std::size_t count = less_or_zero(window.size, gate.gap);
  return skippable(kernels.find_pair(gate, window.text, count, window.size));
}

template <class Filter>
std::size_t run_filters(std::vector<Filter>& filters, const Kernels& kernels, const Window& window,
                        bool flooded, Candidates& candidates, Hits& hits) {
  std::size_t all = 0;
  for (Filter& filter : filters) {
    const std::size_t count = filter.find(kernels, window, candidates);
    if (flooded) [[unlikely]]
      candidates.floods[candidates.flood_count++] = {0, static_cast<u16>(window.from)};
    for (const Flood& flood : std::span(candidates.floods).first(candidates.flood_count)) {
      const std::size_t first = hits.all().size();
      filter.check(window, {&flood.from, 1}, hits);
      hits.repeat(first, flood);
    }
    if (count != 0) filter.check(window, {candidates.offsets.data(), count}, hits);
    all += count;
  }
  return all;
}

}  // namespace

u64 Filters::scan(const Kernels& kernels, Window window, Candidates& candidates, Hits& hits) {
  constexpr u64 kCyclesPerCandidate = 14;
  window.from = leading_flood(kernels, window);
  const bool flooded = window.from != 0;
  if (gate && !flooded) window.from = before_gate(kernels, *gate, window);
  const std::size_t count = run_filters(grams, kernels, window, flooded, candidates, hits);
  return (count + run_filters(nibbles, kernels, window, flooded, candidates, hits)) *
         kCyclesPerCandidate;
}

void Filters::scan_start(Bytes text, Hits& hits) const {
  if (text.size() >= Key::kShortSize) return at_start.match(text.data(), 0, hits);
  std::array<u8, Key::kShortSize> bytes;
  bytes.fill(kPastEnd);
  std::copy(text.begin(), text.end(), bytes.begin());
  at_start.match(bytes.data(), 0, hits);
}

void Filters::scan_end(Bytes text, std::size_t end, std::size_t window, Hits& hits) const {
  if (end >= Key::kShortSize)
    return at_end.match(text.data() + end - Key::kShortSize, end - window, hits);
  std::array<u8, Key::kShortSize> bytes{};
  std::copy_n(text.begin(), end, bytes.end() - static_cast<std::ptrdiff_t>(end));
  at_end.match(bytes.data(), end - window, hits);
}

std::size_t Filters::memory() const noexcept {
  std::size_t bytes = memory_of(sites, grams, nibbles, sweeps, walked, tails);
  for (const GramFilter& filter : grams) bytes += filter.memory();
  for (const NibbleFilter& filter : nibbles) bytes += filter.memory();
  for (const Sweep& sweep : sweeps) bytes += memory_of(sweep.ops);
  for (const Tail& tail : tails) bytes += memory_of(tail.rules);
  return bytes + sweep_classes.memory() + at_start.memory() + at_end.memory();
}

}  // namespace statelane::scan
