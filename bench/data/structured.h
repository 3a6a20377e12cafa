// Seeded jobs with the kinds of structure that make scanners fall off a cliff: shared prefixes and
// suffixes, long runs and lines, large counts, large alternations, and lists that are not ASCII.
#pragma once

#include "bench/data/job.h"

namespace statelane::bench {

inline constexpr unsigned kStructures = 10;

// The seed picks the structure, in turn, and its sizes. `text` is prose to take words and input
// from. The name describes the job.
[[nodiscard]] Job structured_job(unsigned seed, std::string_view text);

}  // namespace statelane::bench
