// The circuit's measurements, and what they share.
#pragma once

#include "bench/support/product.h"
#include "statelane/circuit/circuit.h"

namespace statelane::bench {

using Kind = CircuitOptions::Kind;

// As many as the paper's.
inline constexpr std::size_t kSnortRules = 1114;

[[nodiscard]] const char* title_of(Kind kind);

// The patterns of an id list.
[[nodiscard]] std::vector<Pattern> read_patterns(const std::string& text);
// The first `count` of the distinct Snort patterns that a circuit can hold, in a fixed random
// order, as an id list.
[[nodiscard]] std::string snort_list(const Folders& folders, std::size_t count);

// Runs a shell command in the folder, and returns all that it prints. Throws if it fails.
std::string run_in(const Path& folder, const std::string& command);

[[nodiscard]] Table agreement(const Folders& folders);
[[nodiscard]] Table cells(const Folders& folders);
[[nodiscard]] Table community(const Folders& folders);
[[nodiscard]] Table growth(const Folders& folders);
[[nodiscard]] Table clock_rates(const Folders& folders);

}  // namespace statelane::bench
