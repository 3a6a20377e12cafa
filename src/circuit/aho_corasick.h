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

// The same strings as a DFA that reads backward from where they end, and has no cycle. After `e`
// and `h` it announces `he`, and after one more `s` both `he` and `she`. Unlike the Aho-Corasick
// machine it needs no state from the byte before, so the bytes of a word can be handled side by
// side. Column 0 has no moves, and stands for the bytes before the packet.
[[nodiscard]] std::optional<Detector> backward_detector_of(const Automaton& mnfau, bool fold_case);

}  // namespace statelane::circuit
