// Holds the choice of keys for every rule, and makes filters from it.
#pragma once

#include <string>
#include <vector>

#include "scan/database/image.h"
#include "scan/filter/filters.h"
#include "scan/plan/sites.h"
#include "scan/tuning.h"

namespace statelane::scan {

// What a plan is made for.
struct Evidence {
  const Sample* sample = nullptr;
  float weight = 1;  // of the sample's counts
  float block_size = 1000;
  bool streaming = false;
  // For each rule, the cycles a byte that the last plan wasted on it. Empty: plan every rule.
  std::vector<float> waste;
};

// A key in pattern syntax.
[[nodiscard]] std::string spell_key(const Key& key, const Columns& columns);

class Planner {
 public:
  // `image` is read again after each pause, so the database may move in between.
  Planner(const Image& image, const Kernels& kernels, const Tuning& tuning);

  // The arguments outlive the slices.
  Slices plan(const Evidence& evidence, Filters& filters);

  [[nodiscard]] std::string method_of(u32 rule) const;
  // Its keys, in pattern syntax.
  [[nodiscard]] std::vector<std::string> strings_of(u32 rule) const;
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  // A literal rule's one key.
  struct Cut {
    u32 offset : 27 = 0;
    u32 size : 5 = 0;
  };
  struct Collected {
    std::vector<Key> filtered;
    std::vector<Key> at_start;
    std::vector<Key> at_end;
    std::unordered_map<ByteSet, std::size_t, ByteSet::Hash> tails;
  };

  [[nodiscard]] const RulePlan& plan_of(u32 rule) const { return plans_[places_[rule]]; }
  [[nodiscard]] Key key_of_literal(u32 rule) const;
  void plan_literal(u32 rule, const Rates& rates, std::vector<u8>& crowds);
  [[nodiscard]] bool is_common(u32 rule, const Sample& sample) const;
  [[nodiscard]] bool is_worth_planning(u32 rule, const Evidence& evidence, Rates& rates) const;
  [[nodiscard]] float sweep_cost(u32 rule) const;
  [[nodiscard]] float walk_cost(u32 rule) const;
  [[nodiscard]] float hit_cost(u32 rule, const Evidence& evidence, Rates& rates) const;
  [[nodiscard]] bool is_better_swept(u32 rule, const Key& key, Rates& rates) const;
  void add_sweep(u32 rule, Filters& filters) const;
  void plan_tree(u32 rule, const Evidence& evidence, Rates& rates);
  void collect(u32 rule, Collected& collected, Filters& filters) const;

  const Image& image_;
  const Kernels& kernels_;
  Tuning tuning_;
  Columns columns_;
  Circumstances circumstances_;
  float least_waste_ = 0;  // for which a rule is planned again
  std::size_t anchored_ = 0;
  std::vector<u32> places_;  // for each rule, in cuts_ or plans_
  std::vector<Cut> cuts_;
  std::vector<RulePlan> plans_;
};

}  // namespace statelane::scan
