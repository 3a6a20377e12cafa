// Finds the fastest of a few runners by giving each some laps of the real work, and then leaves the
// work to the winner for so long that the race has cost about a hundredth. It reads no clock.
#pragma once

#include <vector>

#include "support/bytes.h"

namespace statelane::recognize {

class Race {
 public:
  // In bytes of input: long enough to time, and to even out the strings' differences.
  static constexpr u64 kLap = 32 << 10;

  // Runner 0 leads, and does `head_start` work before the first race.
  Race(std::size_t runners, u64 head_start) : costs_(runners), left_(head_start) {}

  [[nodiscard]] std::size_t runner() const noexcept { return (leader_ + turn_) % costs_.size(); }
  // Whether the runner's time counts.
  [[nodiscard]] bool racing() const noexcept { return racing_; }
  // The work before anything changes. It is never 0.
  [[nodiscard]] u64 left() const noexcept { return left_; }

  // The runner did this, which may be more than was left.
  void record(u64 work, double seconds);
  // The runner cannot take its turn in this race.
  void withdraw();

 private:
  static constexpr std::size_t kLaps = 4;

  void end_lap();
  void end_turn(double cost);
  void end_race();

  std::vector<double> costs_;  // seconds for a unit of work
  std::size_t leader_ = 0;
  std::size_t turn_ = 0;  // counted from the leader
  bool racing_ = false;
  u64 left_;
  u64 least_rest_ = 16 * kLap;
  std::vector<double> laps_;  // the costs in this turn
  // Of this lap, and of the laps before it in this race.
  u64 lap_work_ = 0;
  double lap_seconds_ = 0;
  double race_work_ = 0;
  double race_seconds_ = 0;
};

}  // namespace statelane::recognize
