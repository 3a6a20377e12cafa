// A set of ports, or of addresses. An IPv4 address counts as the IPv6 address ::ffff:a.b.c.d.
#pragma once

#include <algorithm>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules::snort {

__extension__ using u128 = unsigned __int128;

[[nodiscard]] inline u128 big_endian_128(const u8* bytes) noexcept {
  return u128{__builtin_bswap64(load<u64>(bytes))} << 64 | __builtin_bswap64(load<u64>(bytes + 8));
}

class Intervals {
 public:
  struct Interval {
    u128 first = 0, last = 0;
  };

  Intervals() = default;
  // They may overlap, and come in any order.
  explicit Intervals(std::vector<Interval> intervals);

  [[nodiscard]] bool contains(u128 value) const noexcept {
    const auto next = std::partition_point(list_.begin(), list_.end(),
                                           [&](const Interval& one) { return one.last < value; });
    return next != list_.end() && next->first <= value;
  }
  [[nodiscard]] Intervals without(const Intervals& other) const;
  // They ascend, and do not overlap.
  [[nodiscard]] const std::vector<Interval>& list() const noexcept { return list_; }

 private:
  std::vector<Interval> list_;
};

}  // namespace statelane::rules::snort
