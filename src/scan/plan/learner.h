// Keeps the plan fit for the input. It counts the cycles that candidates and failed attempts waste,
// and samples the input where they do. Once the waste has cost more than a new plan would, it makes
// one, a slice at a time, and publishes it to the database's other scanners.
#pragma once

#include <chrono>
#include <memory>

#include "scan/pass/costs.h"
#include "scan/plan/planner.h"
#include "scan/plan/shared_plan.h"

namespace statelane::scan {

class Learner {
 public:
  // `image` is read again at each call, so the database may move in between.
  Learner(const Image& image, const Kernels& kernels, const Tuning& tuning,
          std::shared_ptr<SharedPlan> shared, Costs& costs);

  [[nodiscard]] const Plan& plan() const noexcept { return *plan_; }

  // It comes before each pass, and may change the plan.
  void prepare(bool streaming) {
    if ((streaming && !plan_->streaming) || (shared_->id() != plan_->id && tuning_.learn))
        [[unlikely]] {
      take_shared_plan(streaming);
    }
    if (has_new_plan()) [[unlikely]]
      adopt();
    ++passes_;
    spent_in_pass_ = {};
    waste_in_pass_ = 0;
  }

  // It follows each window.
  void observe(Bytes window) {
    const u64 waste = costs_.take_fresh();
    bytes_ += window.size();
    waste_ += waste;
    waste_in_pass_ += waste;
    credit_ += waste;
    if (credit_ >= waste_per_piece_) [[unlikely]]
      act(window, waste);
  }

  // Matches that span a change of plan would be lost, so a pass that adopts one midway must filter
  // its text again.
  [[nodiscard]] bool has_new_plan() const noexcept { return draft_ && !draft_->work.pending(); }
  void adopt();

  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  // A plan that is being made, and all that its planner refers to.
  struct Draft {
    std::optional<Sample> sample;
    Evidence evidence;
    std::shared_ptr<Plan> plan = std::make_shared<Plan>();
    std::optional<Planner> planner;
    Slices work;
  };

  void take_shared_plan(bool streaming);
  [[nodiscard]] SharedPlan::Pointer first_plan(bool streaming) const;
  void start_period() noexcept;
  void act(Bytes window, u64 waste) noexcept;
  void take_pieces(Bytes window, u64 waste);
  [[nodiscard]] bool is_due() const noexcept;
  [[nodiscard]] bool has_settled() const noexcept;
  void put_off() noexcept;
  void start_draft();
  void work_on_draft();

  const Image& image_;
  const Kernels& kernels_;
  Tuning tuning_;
  Costs& costs_;
  std::shared_ptr<SharedPlan> shared_;
  SharedPlan::Pointer plan_;
  std::unique_ptr<Draft> draft_;

  std::vector<u8> sample_;
  std::size_t sample_size_ = 0;  // few rules need little, and then learn sooner
  u64 random_ = 1;
  u64 price_ = 0;        // the cycles that a new plan takes
  u64 backoff_ = 1;      // how many times that must be wasted before the next
  float last_rate_ = 0;  // the waste for each byte that led to the last plan

  // Since the last change of plan.
  u64 bytes_ = 0;
  u64 passes_ = 0;
  u64 waste_ = 0;
  float sampled_bytes_ = 0;
  float sampled_waste_ = 0;  // what the windows that were sampled wasted on as many bytes
  u64 credit_ = 0;           // the waste since the last piece of sample
  u64 waste_per_piece_ = 0;

  std::chrono::nanoseconds spent_in_pass_{};
  u64 waste_in_pass_ = 0;
};

}  // namespace statelane::scan
