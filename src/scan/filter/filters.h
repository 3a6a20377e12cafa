// The first stage: the filters of one plan, which find its keys in a window.
#pragma once

#include <vector>

#include "scan/filter/column_table.h"
#include "scan/filter/gram_filter.h"
#include "scan/filter/nibble_filter.h"

namespace statelane::scan {

// What one thread needs to run the filters.
struct FilterScratch {
  std::vector<GramFilter::State> grams;
  Candidates candidates;
  Hits hits;

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(grams) + hits.memory(); }
};

struct Filters {
  std::vector<GramFilter> grams;
  std::vector<NibbleFilter> nibbles;
  ColumnTable at_start;          // over the first 8 bytes of the input
  ColumnTable at_end;            // over the last 8
  std::optional<BytePair> gate;  // every key of the gram and nibble filters has it

  [[nodiscard]] bool reads_windows() const noexcept { return !grams.empty() || !nibbles.empty(); }
  [[nodiscard]] bool lacks_gate(const Kernels& kernels, Bytes block) const noexcept {
    const std::size_t count = less_or_zero(block.size(), gate->gap);
    return kernels.find_pair(*gate, block.data(), count, block.size()) == count;
  }

  // It comes before the first scan with this scratch.
  void fit(FilterScratch& scratch) const { scratch.grams.assign(grams.size(), {}); }
  // Appends to the scratch's hits, and returns the cycles that its candidates took, roughly.
  float scan(const Kernels& kernels, Window window, FilterScratch& scratch) const;

  [[nodiscard]] std::size_t memory() const noexcept;
};

}  // namespace statelane::scan
