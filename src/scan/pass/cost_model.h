// What the planner takes things to cost, in cycles. Estimated on Zen 5 with AVX2, from profiles of
// the benchmark's workloads.
#pragma once

#include <array>
#include <cstddef>

namespace statelane::scan::cost {

// For each occurrence.
inline constexpr float kHit = 120;             // of a site: grouping, and a confirm that soon fails
inline constexpr float kLiteralHit = 15;       // of a literal that has had its first match
inline constexpr float kCandidate = 12;        // of a filter's first stage, all in all
inline constexpr float kNibbleCandidate = 25;  // more than it takes, as the model expects too few
inline constexpr float kGramCandidate = 5;     // listing one,
inline constexpr float kGramProbe = 2.5F;      // and each hash of it

inline constexpr float kAttempt = 40;      // running a site's programs,
inline constexpr float kInstruction = 6;   // and each unit of their fuel
inline constexpr float kSetAttempt = 100;  // running the set matcher,
inline constexpr float kSetWork = 8;       // and each unit of its work
inline constexpr float kLiteralMiss = 40;
inline constexpr float kPrefixHit = 60;
inline constexpr float kPrefixGlance = 10;
inline constexpr float kPrefixRun = 400;

// For each byte of input.
inline constexpr float kGramLookUp = 0.9F;  // at stride 1
inline constexpr float kGramTest = 0.15F;
// Of a nibble probe of each kind, in Kernels::probe_cost.
inline constexpr std::array kProbeKinds{0.8F, 1.0F, 1.25F};
inline constexpr float kClassKey = 0.012F;  // one string's share of a nibble filter
inline constexpr float kSweepPass = 0.014F;
inline constexpr float kWalk = 8;  // a lazy DFA, with the building of its states

// Of strings with errors.
inline constexpr float kPieceHit = 30;          // for each hit of a piece,
inline constexpr float kEditStep = 8;           // and each byte that is then read for edits
inline constexpr float kEditLanes = 1.5F;       // for each byte of input: fetching its mask,
inline constexpr float kEditProbes = 80;        // and the lanes' step, in Kernels::probe_cost
inline constexpr float kMismatchProbes = 4.5F;  // likewise, for each class that is compared

// For each block.
inline constexpr float kAnchoredKey = 0.2F;  // 64 share a word, of which 8 are loaded
inline constexpr float kSweepPassStart = 14;
inline constexpr float kWalkStart = 300;

// For each byte of input: what a key with this many literal columns adds to the filters. A short
// one may force a smaller stride on all the others.
[[nodiscard]] constexpr float holding(std::size_t literal) noexcept {
  if (literal < 4) return kClassKey;
  if (literal < 7) return literal == 4 ? 1e-3F : 2e-4F;
  return literal < 11 ? 2e-5F : 1e-5F;
}

}  // namespace statelane::scan::cost
