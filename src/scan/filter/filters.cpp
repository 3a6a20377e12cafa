#include "scan/filter/filters.h"

#include "scan/pass/cost_model.h"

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

// Turns the `count` candidates that a filter has found into hits.
template <class Filter>
void check(const Filter& filter, std::size_t count, const Window& window, bool flooded,
           FilterScratch& scratch) {
  Candidates& candidates = scratch.candidates;
  if (flooded) [[unlikely]]
    candidates.floods[candidates.flood_count++] = {0, static_cast<u16>(window.from)};
  for (const Flood& flood : std::span(candidates.floods).first(candidates.flood_count)) {
    const std::size_t first = scratch.hits.all().size();
    filter.check(window, {&flood.from, 1}, scratch.hits);
    scratch.hits.repeat(first, flood);
  }
  if (count != 0) filter.check(window, {candidates.offsets.data(), count}, scratch.hits);
}

}  // namespace

float Filters::scan(const Kernels& kernels, Window window, FilterScratch& scratch) const {
  window.from = leading_flood(kernels, window);
  const bool flooded = window.from != 0;
  if (gate && !flooded) window.from = before_gate(kernels, *gate, window);
  std::size_t all = 0;
  for (std::size_t i = 0; i < grams.size(); ++i) {
    const std::size_t count = grams[i].find(kernels, window, scratch.grams[i], scratch.candidates);
    check(grams[i], count, window, flooded, scratch);
    all += count;
  }
  for (const NibbleFilter& filter : nibbles) {
    const std::size_t count = filter.find(kernels, window, scratch.candidates);
    check(filter, count, window, flooded, scratch);
    all += count;
  }
  return cost::kCandidate * static_cast<float>(static_cast<u32>(all));
}

std::size_t Filters::memory() const noexcept {
  std::size_t bytes = memory_of(grams, nibbles);
  for (const GramFilter& filter : grams) bytes += filter.memory();
  for (const NibbleFilter& filter : nibbles) bytes += filter.memory();
  return bytes + at_start.memory() + at_end.memory();
}

}  // namespace statelane::scan
