// The strings that stand for a rule with a distance. Each match holds one of its rule's probes,
// within the probe's own distance.
//
// That is the pigeonhole principle: if some stretches of a pattern do not overlap, and their
// distances, each plus 1, add up to more than k, then k errors cannot spoil them all.
#pragma once

#include <vector>

#include "simulate/simulation.h"
#include "syntax/tree.h"

namespace statelane::scan {

struct Probe {
  // One word holds its column of the table of distances.
  static constexpr std::size_t kMaxSize = 64;

  std::vector<ByteSet> classes;  // more than `distance`; of digests, if the rule counts characters
  u32 distance = 0;
  bool whole = false;  // it is all of one way through the pattern, so a match ends where it does
};

// The byte that stands for a character: itself if it is ASCII, else the last of its UTF-8 form.
[[nodiscard]] constexpr u8 digest_of(u32 code) noexcept {
  return static_cast<u8>(code < 0x80 ? code : 0x80 | (code & 0x3F));
}

// About how many bits it tells that a byte of ordinary input is in the class.
[[nodiscard]] float bits_of_evidence(const ByteSet& set) noexcept;

// None if some way through the pattern has too little that is certain.
[[nodiscard]] std::vector<Probe> probes_of(const syntax::Trees& trees, const syntax::Node& root,
                                           simulate::Tolerance tolerance);

}  // namespace statelane::scan
