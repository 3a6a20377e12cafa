// Hunts for jobs on which the scanner is far slower than Hyperscan, as blocks and as streams.
#include <fmt/core.h>

#include <algorithm>

#include "bench/data/structured.h"
#include "bench/sections/sections.h"

namespace statelane::bench {

Table measure_cliffs(Bench& bench) {
  constexpr unsigned kSeeds = 3 * kStructures;
  constexpr std::size_t kInputBytes = 2'000'000;
  constexpr std::size_t kWorstShown = 5;
  const std::string text = bench.corpus().input("text", kInputBytes);
  Table table{"seed", {"job", 52}, "mode", "MB/s", "hs_MB/s", "unseen", "cold"};
  std::vector<std::pair<double, std::string>> ratios;
  for (unsigned seed = bench.settings().seed; seed < bench.settings().seed + kSeeds; ++seed) {
    Job job = structured_job(seed, text);
    for (const std::size_t write_size : {0, 1500}) {
      job.write_size = write_size;
      const char* const mode = write_size == 0 ? "block" : "stream";
      try {
        const auto entrants = bench.contest(job, {"hyperscan", "libhs"}, {1, 3, 0.1});
        const double unseen = entrants[1].ratio_to(entrants[0], &Round::unseen_speed);
        ratios.emplace_back(unseen, fmt::format("{}, as a {}", job.name, mode));
        table.add({seed, job.name, mode, entrants[1].median_of(&Round::unseen_speed),
                   entrants[0].median_of(&Round::unseen_speed), unseen,
                   entrants[1].ratio_to(entrants[0], &Round::cold_speed)});
      } catch (const Refusal& refusal) {
        fmt::print("{}: Hyperscan refuses it: {}\n", job.name, refusal.what());
      }
    }
  }
  std::sort(ratios.begin(), ratios.end());
  ratios.resize(std::min(kWorstShown, ratios.size()));
  for (const auto& [ratio, name] : ratios) table.show({"worst", name, "", "", "", ratio});
  return table;
}

}  // namespace statelane::bench
