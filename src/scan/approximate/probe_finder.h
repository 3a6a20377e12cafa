// Finds where probes end in a stretch of text. Where a probe's pieces are rare, the scanner's
// filters look for them, and each hit is tested. The other probes run over all offsets, in lanes.
//
// It keeps nothing from one stretch to the next, so its plan may change between any two.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "scan/approximate/probe_check.h"
#include "scan/filter/filters.h"
#include "scan/pass/tuning.h"
#include "scan/plan/rates.h"

namespace statelane::scan {

class ProbeFinder {
 public:
  // No occurrence of a probe is longer.
  static constexpr std::size_t kLongest = 2 * Probe::kMaxSize;
  // A text is followed by this many readable bytes.
  static constexpr std::size_t kSlack = 256;

  struct Sighting {
    u32 probe;
    u32 end;
  };

  // `sample` is typical input, or empty.
  ProbeFinder(const Kernels& kernels, const Tuning& tuning, Bytes sample);

  // All calls come before the first find(). Probes are numbered from 0.
  void add(const Probe& probe, bool edits);

  // Appends the ends in `text`, of up to kMaxWindow bytes, in no order and with repeats. Only those
  // of a probe whose test is exact are certain.
  void find(Bytes text, std::vector<Sighting>& sightings);

  [[nodiscard]] std::size_t size() const noexcept { return tests_.size(); }
  [[nodiscard]] const ProbeCheck& test(u32 probe) const noexcept { return tests_[probe]; }
  [[nodiscard]] std::size_t longest() const noexcept { return longest_; }
  // The keys that stand for a probe, in pattern syntax; none if it runs in lanes.
  [[nodiscard]] std::vector<std::string> strings_of(u32 probe);
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  struct Entry {
    std::vector<u32> classes;  // in classes_
    std::vector<Key> pieces;
  };
  struct ProbePlan {
    Filters filters;
    std::vector<u32> in_lanes;  // ascending
  };

  [[nodiscard]] float lane_cost(u32 probe) const noexcept;
  [[nodiscard]] float hit_cost(u32 probe) const noexcept;
  [[nodiscard]] bool suits_filters(u32 probe, Rates& rates) const;
  void make_plan();
  void learn(Bytes text, float cycles);

  void test_at(u32 probe, std::ptrdiff_t start, Bytes text, std::vector<Sighting>& sightings) const;
  float run_filters(Bytes text, std::vector<Sighting>& sightings);
  void run_lanes(u32 probe, Bytes text, std::vector<Sighting>& sightings);

  const Kernels& kernels_;
  Tuning tuning_;
  Columns columns_;
  std::vector<ProbeCheck> tests_;
  std::vector<u8> edits_;  // for each probe
  std::vector<Entry> entries_;
  std::vector<ClassTest> classes_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> class_numbers_;
  std::size_t longest_ = 0;
  std::size_t keys_ = 0;
  std::unique_ptr<ProbePlan> plan_;

  std::vector<u8> sample_;
  bool sampling_ = false;
  float spent_ = 0;    // cycles since the last plan
  float backoff_ = 1;  // how many times a plan's price they must be before the next

  std::vector<ClassTest> string_;
  std::unique_ptr<FilterScratch> scratch_ = std::make_unique<FilterScratch>();
};

}  // namespace statelane::scan
