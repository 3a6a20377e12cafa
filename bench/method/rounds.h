// The method of measuring. In a round each engine starts anew, scans the first half of the blocks
// (cold) and then the second (unseen), so that nothing is timed on bytes it has met before. The
// engines take turns, and only figures of one round are divided, since a machine's speed drifts.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bench/contenders/contender.h"

namespace statelane::bench {

struct Round {
  double compile_seconds = 0;  // from pattern text to the first byte scanned
  double cold_speed = 0;       // in MB/s
  double unseen_speed = 0;
  double stated_bytes = 0;  // database plus scanner, after the scan
  double allocated_bytes = 0;
};
using Figure = double Round::*;

// An engine's part in a contest. One that was left out has no contender, and absent figures.
struct Entrant {
  std::string name;
  std::unique_ptr<Contender> contender;
  std::vector<Round> rounds;
  std::vector<Tally> tallies;  // one a round

  [[nodiscard]] double median_of(Figure figure) const;
  // The median of the rounds' own ratios.
  [[nodiscard]] double ratio_to(const Entrant& other, Figure figure) const;
};

// Rounds go on until there are `least`, and then until there are `most` or `seconds` have passed.
struct Effort {
  std::size_t least = 1;
  std::size_t most = 1;
  double seconds = 0;
};

void run_rounds(const Job& job, std::vector<Entrant>& entrants, const Effort& effort);

// How the entrants' sets of matches differ; empty if they are equal.
[[nodiscard]] std::string disagreement(const Job& job, const std::vector<Entrant>& entrants);

// The most seconds by which a new scanner's call outlasts a later call on the same block.
[[nodiscard]] double longest_stall(const Job& job, Contender& contender);

}  // namespace statelane::bench
