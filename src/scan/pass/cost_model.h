// What the planner and the learner take things to cost, in cycles. `statelane-bench costs` measures
// each constant, in the row of its name, and bench/sections/costs.cpp has the job behind each row.
//
// The jobs time isolated events, whose branches are all mispredicted. A choice matters only where
// events are dense, so several constants for occurrences are about half of Zen 5's figure. With
// the figures as measured, the workloads scan 6 to 10% more slowly.
#pragma once

#include <array>
#include <cstddef>

namespace statelane::scan::cost {

// For each occurrence.
inline constexpr float kHit = 160;             // of a site, all in all, if its match soon fails
inline constexpr float kLiteralHit = 30;       // of a literal that has had its first match
inline constexpr float kLiteralMiss = 35;      // of a literal's key where the rest differs
inline constexpr float kCandidate = 16;        // that a gram filter's first stage lets through
inline constexpr float kNibbleCandidate = 25;  // that a nibble filter's probes let through
inline constexpr float kAttempt = 40;          // starting a site's programs,
inline constexpr float kInstruction = 8;       // and each unit of their fuel
inline constexpr float kSetAttempt = 100;      // starting the set matcher,
inline constexpr float kSetWork = 20;          // and each unit of its work
// A candidate's cycles go to listing it, and to up to four hashes of it.
inline constexpr float kGramCandidate = kCandidate / 3;
inline constexpr float kGramProbe = kCandidate / 6;

// For each byte of input.
inline constexpr float kGramLookUp = 0.9F;  // at stride 1
inline constexpr float kGramTest = 0.18F;
// Of a nibble probe of each kind, in Kernels::probe_cost.
inline constexpr std::array kProbeKinds{1.2F, 1.25F, 1.4F, 2.0F};
inline constexpr float kClassKey = 0.008F;  // one string's share of a nibble filter
inline constexpr float kSweepPass = 0.012F;
inline constexpr float kWalk = 7;  // a lazy DFA whose states are built

// Of strings with errors.
inline constexpr float kPieceHit = 30;          // for each hit of a piece,
inline constexpr float kEditStep = 8;           // and each byte that is then read for edits
inline constexpr float kEditLanes = 1.5F;       // for each byte of input: fetching its mask,
inline constexpr float kEditProbes = 80;        // and the lanes' step, in Kernels::probe_cost
inline constexpr float kMismatchProbes = 4.5F;  // likewise, for each class that is compared

// For each block or write.
inline constexpr float kAnchoredKey = 0.05F;
inline constexpr float kSweepPassStart = 25;
inline constexpr float kWalkStart = 500;
inline constexpr float kPrefixGlance = 3;  // a prefix that the last bytes rule out,
inline constexpr float kPrefixRun = 600;   // and one that they do not

// For each byte of input: what a key with this many literal columns adds to the filters. A short
// one may force a smaller stride on all the others.
[[nodiscard]] constexpr float holding(std::size_t literal) noexcept {
  if (literal < 4) return kClassKey;
  if (literal < 7) return literal == 4 ? 1e-3F : 2e-4F;
  return literal < 11 ? 2e-5F : 1e-5F;
}

}  // namespace statelane::scan::cost
