// Times work on one thread.
#pragma once

#include <algorithm>
#include <chrono>
#include <ctime>

namespace statelane::recognize {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  // Less the time that other programs took. The thread's own clock is too slow for short spans.
  [[nodiscard]] double busy_seconds() const {
    const double passed = seconds();
    return std::max(1e-9, std::min(passed, thread_seconds() - thread_start_));
  }

 private:
  static double thread_seconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
  }

  double thread_start_ = thread_seconds();
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace statelane::recognize
