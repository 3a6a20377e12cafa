// Makes one plan. It chooses keys for each rule by what they would cost on a sample of the input,
// then shares the keys out among the filters. A rule with no rare key is swept or walked.
#pragma once

#include <vector>

#include "scan/pass/tuning.h"
#include "scan/plan/plan.h"
#include "scan/plan/prefixes.h"

namespace statelane::scan {

// What a plan is made for.
struct Evidence {
  const Sample* sample = nullptr;
  float weight = 1;  // of the sample's counts
  float block_size = 1000;
  bool streaming = false;
  // The last plan, whose choices stay for the rules that wasted little, or null.
  const Plan* last = nullptr;
  float bytes = 0;           // that the last plan has scanned
  std::vector<float> waste;  // for each rule, the cycles a byte that the last plan spent on it
};

class Planner {
 public:
  // `image` is read again after each pause, so the database may move in between. The arguments
  // outlive the planner.
  Planner(const Image& image, const Kernels& kernels, const Tuning& tuning,
          const Evidence& evidence, Plan& plan);

  Slices run();

 private:
  void start_choices();
  [[nodiscard]] Bytes keyable(u32 rule) const;
  void set_cut(u32 rule, std::size_t offset);
  void plan_literal(u32 rule);
  Slices plan_literals();
  [[nodiscard]] bool is_common(u32 rule) const;
  [[nodiscard]] bool is_better_swept(u32 rule, const Key& key);
  void add_literal(u32 rule);

  [[nodiscard]] float waste_of(u32 rule) const;
  [[nodiscard]] bool is_worth_planning(u32 rule);
  [[nodiscard]] float sweep_cost(u32 rule) const;
  [[nodiscard]] float walk_cost(u32 rule) const;
  [[nodiscard]] float hit_cost(u32 rule);
  void plan_tree(u32 rule);
  void add_tree(u32 rule);
  void add_sweep(u32 rule);
  void add_key(Key key, Method method, u32 what);

  const Image& image_;
  const Kernels& kernels_;
  const Tuning& tuning_;
  const Evidence& evidence_;
  Plan& plan_;
  Choices& choices_;
  Rates rates_;
  Circumstances circumstances_;
  PrefixPlanner prefixes_;
  float least_waste_ = 0;  // for which a rule is planned again
  std::vector<Key> filtered_;
  std::vector<Key> at_start_;
  std::vector<Key> at_end_;
};

}  // namespace statelane::scan
