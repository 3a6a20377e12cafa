// Keeps the plan fit for the input. It samples the input where work is wasted, and once the waste
// has cost more than a new plan would, makes one, a slice at a time.
#pragma once

#include <chrono>
#include <memory>

#include "scan/costs.h"
#include "scan/plan/planner.h"

namespace statelane::scan {

class Learner {
 public:
  // `image` is read again at each call, so the database may move in between.
  Learner(const Image& image, const Kernels& kernels, const Tuning& tuning, Costs& costs);

  [[nodiscard]] Filters& filters() noexcept { return *filters_; }
  [[nodiscard]] const Planner& planner() const noexcept { return planner_; }

  // These come before a pass. A plan for streams serves blocks too.
  void prepare(bool streaming) {
    if (streaming && !streaming_) [[unlikely]]
      plan_at_once(true);
    if (is_ready()) [[unlikely]]
      adopt();
    ++passes_;
    spent_in_pass_ = {};
    waste_in_pass_ = 0;
  }

  // Follows each window.
  void observe(Bytes window) {
    const u64 waste = costs_.take_fresh();
    bytes_ += window.size();
    waste_ += waste;
    waste_in_pass_ += waste;
    credit_ += waste;
    if (credit_ >= quantum_) [[unlikely]]
      act(window, waste);
  }

  // Whether a new plan waits. Matches that span a change of plan would be lost, so a pass that
  // takes it midway must filter its text again.
  [[nodiscard]] bool is_ready() const noexcept { return lesson_ && !lesson_->work.pending(); }
  void adopt() noexcept;

  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  struct Lesson {
    std::optional<Sample> sample;
    Evidence evidence;
    std::unique_ptr<Filters> filters = std::make_unique<Filters>();
    Slices work;
  };

  void plan_at_once(bool streaming);
  void start_period() noexcept;
  void act(Bytes window, u64 waste) noexcept;
  void take_pieces(Bytes window, u64 waste);
  [[nodiscard]] bool is_due() const noexcept;
  [[nodiscard]] bool has_settled() const noexcept;
  void put_off() noexcept;
  void start_lesson();
  void study();

  const Image& image_;
  Tuning tuning_;
  Costs& costs_;
  Planner planner_;
  std::unique_ptr<Filters> filters_;
  std::unique_ptr<Lesson> lesson_;
  bool streaming_ = false;

  std::vector<u8> sample_;
  std::size_t sample_size_ = 0;  // few rules need little, and then learn sooner
  u64 random_ = 1;
  u64 price_ = 0;     // the cycles that a lesson takes
  u64 patience_ = 1;  // how many times that must be wasted before the next
  float last_rate_ = 0;

  // Since the last lesson.
  u64 bytes_ = 0;
  u64 passes_ = 0;
  u64 waste_ = 0;
  float sampled_bytes_ = 0;
  float sampled_waste_ = 0;  // what the windows that were sampled wasted on as many bytes
  u64 credit_ = 0;
  u64 quantum_ = 0;  // the waste that buys a piece of sample

  std::chrono::nanoseconds spent_in_pass_{};
  u64 waste_in_pass_ = 0;
};

}  // namespace statelane::scan
