// Finds the places in a shard where patterns may match, if that costs less than to scan its text.
#pragma once

#include <optional>
#include <vector>

#include "index/pattern/requirement.h"
#include "index/query/shard.h"

namespace statelane::indexing {

// A place where a required string of a pattern begins.
struct Candidate {
  Hit hit;
  u32 pattern;

  friend auto operator<=>(const Candidate&, const Candidate&) = default;
};

struct Candidates {
  // In no order. Each match that lies wholly in the shard covers one of its pattern's.
  std::vector<Candidate> places;
  // If it is set, there are no places: looking up this pattern would have cost too much.
  std::optional<u32> too_common;
};

// Each pattern is numbered by its requirement's index.
[[nodiscard]] Candidates find_candidates(const Shard& shard,
                                         std::span<const Requirement> requirements);

}  // namespace statelane::indexing
