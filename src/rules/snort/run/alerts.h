// Turns matches into verdicts.
//
// A match in a stream or a message may be found some packets after the one that it is reported
// for. So matches wait here, and leave in the order of their packets; `pass` rules and thresholds
// apply as they leave.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "rules/program.h"
#include "rules/snort/run/thresholds.h"

namespace statelane::rules::snort {

// For one capture.
class Alerts {
 public:
  static constexpr std::size_t kMostWaiting = 1 << 14;
  static constexpr u64 kLongestWait = 1 << 17;  // in packets

  Alerts(const Rules& rules, Verdicts& verdicts) noexcept : rules_(rules), verdicts_(verdicts) {}

  void add(const Event& event);
  // The capture has come to this packet.
  void advance(u64 packet) {
    while (!waiting_.empty() && waiting_.front().stamp.packet + kLongestWait < packet) release();
  }
  void release_all();
  // Each cause is passed on once.
  void trouble(std::string_view cause);

 private:
  void release();
  void report(const Rule& rule, const Event& event);

  const Rules& rules_;
  Verdicts& verdicts_;
  Thresholds thresholds_;
  std::vector<Event> waiting_;  // a heap
  Event last_;
  u64 passed_packet_ = 0;
  std::set<std::string, std::less<>> troubles_;
};

}  // namespace statelane::rules::snort
