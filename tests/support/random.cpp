#include "support/random.h"

#include <cstdlib>
#include <numeric>
#include <string>

namespace statelane::test {
namespace {

u64 setting(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? 1 : std::stoull(value);
}

}  // namespace

std::vector<u64> seeds(std::size_t rounds) {
  std::vector<u64> all(rounds * setting("STATELANE_ROUNDS"));
  std::iota(all.begin(), all.end(), setting("STATELANE_SEED"));
  return all;
}

// SplitMix64, which mixes well even from neighbouring seeds.
std::size_t Random::below(std::size_t limit) {
  u64 bits = state_ += 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return (bits ^ (bits >> 31)) % limit;
}

}  // namespace statelane::test
