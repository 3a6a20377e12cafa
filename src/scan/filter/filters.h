// The first stage of one plan: every filter, and the sites that their hits name.
#pragma once

#include <vector>

#include "scan/filter/column_table.h"
#include "scan/filter/gram_filter.h"
#include "scan/filter/nibble_filter.h"
#include "scan/sweep/sweep.h"

namespace statelane::scan {

// A point in a rule's tree: the start of a node. Every match passes one of its rule's sites.
struct Site {
  u32 rule = 0;
  u32 node = 0;
  bool has_prefix = false;  // something comes before it in the rule

  // The confirmer's notes.
  bool back_first = false;
  u32 group = 0;
};

// In a stream, a match of these rules can be under way before any key of theirs has come. It then
// consists of these bytes.
struct Tail {
  ClassTest bytes;
  std::vector<u32> rules;
};

struct Filters {
  std::vector<Site> sites;
  std::vector<GramFilter> grams;
  std::vector<NibbleFilter> nibbles;
  ColumnTable at_start;  // over the first 8 bytes of the input
  ColumnTable at_end;    // over the last 8

  std::vector<Sweep> sweeps;
  SweepClasses sweep_classes;
  std::vector<u32> walked;  // the rules that go straight to the fallback
  std::vector<Tail> tails;
  bool has_approximate = false;  // rules with a distance, which have filters of their own

  std::optional<BytePair> gate;  // every key of the gram and nibble filters has it
  bool gate_decides = false;     // a block without it has no match
  std::size_t most_window = kMaxWindow;

  [[nodiscard]] bool reads_windows() const noexcept { return !grams.empty() || !nibbles.empty(); }
  // Whether a window without hits can have matches.
  [[nodiscard]] bool has_keyless() const noexcept {
    return !sweeps.empty() || !walked.empty() || has_approximate;
  }

  [[nodiscard]] bool rules_out(const Kernels& kernels, Bytes block) const noexcept {
    if (!gate_decides || !gate) return false;
    const std::size_t count = less_or_zero(block.size(), gate->gap);
    return kernels.find_pair(*gate, block.data(), count, block.size()) == count;
  }

  // Returns the cycles that its candidates took, roughly.
  u64 scan(const Kernels& kernels, Window window, Candidates& candidates, Hits& hits);
  void scan_start(Bytes text, Hits& hits) const;
  // Its hits count from `window`.
  void scan_end(Bytes text, std::size_t end, std::size_t window, Hits& hits) const;

  [[nodiscard]] std::size_t memory() const noexcept;
};

}  // namespace statelane::scan
