// Rule sets with packets, and what the scanner and the model find in them.
#pragma once

#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "statelane/circuit/circuit.h"
#include "support/bytes.h"

namespace statelane::test {

using Kind = CircuitOptions::Kind;
using Table = CircuitOptions::Table;
// Each a packet, an id and an end.
using Found = std::set<std::tuple<u64, u32, u64>>;

struct Trial {
  std::vector<Pattern> patterns;
  std::vector<std::string> packets;

  // For a failure's message.
  [[nodiscard]] std::string text() const;
};

// Only patterns that a circuit can hold. For a DFA they are few and small.
[[nodiscard]] Trial random_trial(u64 seed, Kind kind);

[[nodiscard]] Found scanned(const Trial& trial);
// The packets go back to back.
[[nodiscard]] Found modelled(const Circuit& circuit, const std::vector<std::string>& packets,
                             u32 bytes_per_clock = 1);

}  // namespace statelane::test
