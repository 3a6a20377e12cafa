// Counts the matches of the rules that have thresholds, and decides which become alerts.
#pragma once

#include <map>
#include <tuple>

#include "inputs/capture/packet.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

struct Event {
  capture::Stamp stamp;
  u32 rule = 0;
  u8 protocol = 0;
  bool passes = false;
  capture::Endpoint source, destination;
  u64 flow = 0;
};

class Thresholds {
 public:
  static constexpr std::size_t kCounterLimit = 1 << 18;

  // Events come in the order of their packets.
  [[nodiscard]] bool admit(const Rule& rule, const Event& event);
  // Counts that still mattered had to be forgotten.
  [[nodiscard]] bool overflowed() const noexcept { return overflowed_; }

 private:
  struct Counter {
    double until = 0;  // the end of its period, in seconds
    i64 count = 0;
  };

  [[nodiscard]] bool admit(const Filter& filter, const Event& event);
  void make_room(double now);

  std::map<std::tuple<const Filter*, u128, u128>, Counter> counters_;
  std::size_t next_sweep_ = 1024;
  bool overflowed_ = false;
};

}  // namespace statelane::rules::snort
