#include "recognize/fast/race.h"

#include <algorithm>
#include <limits>

namespace statelane::recognize {

void Race::record(u64 work, double seconds) {
  lap_work_ += work;
  lap_seconds_ += seconds;
  left_ = less_or_zero(left_, work);
  if (left_ != 0) return;
  left_ = kLap;
  if (racing_) {
    end_lap();
  } else {
    racing_ = true;
  }
  lap_work_ = 0;
  lap_seconds_ = 0;
}

void Race::withdraw() { end_turn(std::numeric_limits<double>::infinity()); }

void Race::end_lap() {
  laps_.push_back(lap_seconds_ / static_cast<double>(lap_work_));
  std::ranges::sort(laps_);
  race_work_ += static_cast<double>(lap_work_);
  // A lap that was interrupted says nothing of what the race costs.
  race_seconds_ += laps_.front() * static_cast<double>(lap_work_);
  const bool hopeless = turn_ != 0 && laps_.size() >= 2 && laps_.front() > 3 * costs_[leader_];
  // The first lap is cold, another may be interrupted, and the best may have had easy input.
  if (hopeless || laps_.size() == kLaps) end_turn(laps_[1]);
}

void Race::end_turn(double cost) {
  costs_[runner()] = cost;
  laps_.clear();
  if (++turn_ == costs_.size()) end_race();
}

void Race::end_race() {
  constexpr double kLongestRest = 1e12;
  const auto best = std::ranges::min_element(costs_);
  if (*best < 0.98 * costs_[leader_]) leader_ = best - costs_.begin();
  const double lost = *best > 0 ? race_seconds_ / *best - race_work_ : 0;
  left_ = std::max(least_rest_, static_cast<u64>(std::clamp(100 * lost, 0.0, kLongestRest)));
  least_rest_ = std::min<u64>(2 * least_rest_, 64 << 20);
  turn_ = 0;
  racing_ = false;
  race_work_ = race_seconds_ = 0;
}

}  // namespace statelane::recognize
