// What each rule has cost, for learning and for `explain`.
#pragma once

#include <chrono>
#include <utility>
#include <vector>

#include "scan/pass/cost_model.h"
#include "support/bytes.h"

namespace statelane::scan {

class Costs {
 public:
  struct Profile {
    u64 hits = 0;
    u64 nanoseconds = 0;
    u64 fallback_bytes = 0;
  };

  // Adds the time that it lives to a rule's profile.
  class Timer {
   public:
    Timer(Costs& costs, u32 rule) : profile_(costs.profile(rule)) {
      if (profile_ != nullptr) [[unlikely]]
        start_ = std::chrono::steady_clock::now();
    }
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer() {
      if (profile_ == nullptr) [[likely]]
        return;
      profile_->nanoseconds +=
          (std::chrono::steady_clock::now() - start_) / std::chrono::nanoseconds(1);
    }

   private:
    Profile* profile_;
    std::chrono::steady_clock::time_point start_;
  };

  explicit Costs(u32 rules) : by_rule_(rules) {}

  // Estimated cycles that a better plan might have saved.
  void add(float cycles) noexcept { fresh_ += cycles; }
  void add(u32 rule, float cycles) noexcept {
    by_rule_[rule] += cycles;
    add(cycles);
  }
  // All that was added since the last call.
  [[nodiscard]] u64 take_fresh() noexcept {
    return static_cast<u64>(static_cast<std::int64_t>(std::exchange(fresh_, 0)));
  }
  [[nodiscard]] std::vector<float>& by_rule() noexcept { return by_rule_; }

  void start_profiling() { profiles_.assign(by_rule_.size(), {}); }
  [[nodiscard]] bool is_profiling() const noexcept { return !profiles_.empty(); }
  [[nodiscard]] Profile* profile(u32 rule) noexcept {
    return is_profiling() ? &profiles_[rule] : nullptr;
  }

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(by_rule_, profiles_); }

 private:
  std::vector<float> by_rule_;
  float fresh_ = 0;
  std::vector<Profile> profiles_;
};

}  // namespace statelane::scan
