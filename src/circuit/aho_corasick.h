// The Aho-Corasick machine that detects an MNFAU's transition strings.
#pragma once

#include <optional>

#include "circuit/automaton.h"
#include "circuit/machine.h"

namespace statelane::circuit {

// States times columns.
inline constexpr u64 kMaxDetectorMoves = u64{1} << 26;

struct Detector {
  Machine machine;
  std::vector<u32> signal_of;  // by string; those that differ only in a folded case share one
};

// Nothing if it would pass kMaxDetectorMoves.
[[nodiscard]] std::optional<Detector> detector_of(const Automaton& mnfau, bool fold_case);

}  // namespace statelane::circuit
