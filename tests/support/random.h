// Seeded choices that are the same with every standard library.
#pragma once

#include <iterator>
#include <vector>

#include "support/bytes.h"

namespace statelane::test {

// The seeds for a test of `rounds` rounds. STATELANE_ROUNDS multiplies their number, and
// STATELANE_SEED sets the first.
[[nodiscard]] std::vector<u64> seeds(std::size_t rounds);

class Random {
 public:
  explicit Random(u64 seed) : state_(seed) {}

  // From 0 up to, but without, `limit`.
  std::size_t below(std::size_t limit);
  // Both ends included.
  std::size_t between(std::size_t low, std::size_t high) { return low + below(high - low + 1); }
  bool one_in(std::size_t times) { return below(times) == 0; }
  // From `low` to `high`, and mostly near `low`.
  std::size_t skewed(std::size_t low, std::size_t high) {
    return between(low, between(low, between(low, high)));
  }

  template <class Items>
  auto pick(const Items& items) {
    return items[below(std::size(items))];
  }
  const char* pick(std::initializer_list<const char*> items) {
    return std::data(items)[below(items.size())];
  }

 private:
  u64 state_;
};

}  // namespace statelane::test
