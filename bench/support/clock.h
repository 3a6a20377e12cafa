// Timing, and the averages that timings are reduced to.
#pragma once

#include <algorithm>
#include <cmath>
#include <ctime>
#include <limits>
#include <vector>

namespace statelane::bench {

// A figure that was not measured.
inline constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kMega = 1e6;

// By default it counts the thread's CPU time, which other programs disturb least.
class Stopwatch {
 public:
  explicit Stopwatch(clockid_t clock = CLOCK_THREAD_CPUTIME_ID) : clock_(clock), start_(now()) {}

  [[nodiscard]] double seconds() const { return now() - start_; }

 private:
  [[nodiscard]] double now() const {
    timespec time{};
    clock_gettime(clock_, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
  }

  clockid_t clock_;
  double start_;
};

[[nodiscard]] inline double median(std::vector<double> values) {
  if (values.empty()) return kAbsent;
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

[[nodiscard]] inline double geometric_mean(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += std::log(value);
  return values.empty() ? kAbsent : std::exp(sum / static_cast<double>(values.size()));
}

}  // namespace statelane::bench
