// The current plan of one database, which all of its scanners use. The first scanner makes it, and
// any of them may replace it with a better one. Each keeps the plan that it is using alive.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "scan/plan/plan.h"

namespace statelane::scan {

class SharedPlan {
 public:
  using Pointer = std::shared_ptr<const Plan>;

  // The current plan's id, or 0. It takes no lock, so a scanner can ask before each pass.
  [[nodiscard]] u64 id() const noexcept { return id_.load(std::memory_order_relaxed); }

  // A plan suits one instruction set. The first caller chooses it.
  [[nodiscard]] bool serves(const Kernels& kernels) {
    const std::lock_guard lock(mutex_);
    if (kernels_ == nullptr) kernels_ = &kernels;
    return kernels_ == &kernels;
  }

  // The current plan. If there is none that suits, other threads wait while `make` makes one.
  template <class Make>
  [[nodiscard]] Pointer get(bool streaming, Make make) {
    const std::lock_guard lock(mutex_);
    if (!plan_ || (streaming && !plan_->streaming)) set(make());
    return plan_;
  }

  // Makes `better` the current plan, unless another has replaced `old` already. Returns the
  // current.
  [[nodiscard]] Pointer replace(const Plan& old, Pointer better) {
    const std::lock_guard lock(mutex_);
    if (plan_->id == old.id) set(std::move(better));
    return plan_;
  }

 private:
  void set(Pointer plan) noexcept {
    plan_ = std::move(plan);
    id_.store(plan_->id, std::memory_order_relaxed);
  }

  std::mutex mutex_;
  const Kernels* kernels_ = nullptr;
  Pointer plan_;
  std::atomic<u64> id_ = 0;
};

}  // namespace statelane::scan
