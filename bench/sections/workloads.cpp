#include <fmt/core.h>

#include <map>

#include "bench/sections/sections.h"
#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

constexpr Effort kWorkloadEffort{3, 15, 0.7};

struct Ratios {
  std::vector<double> unseen, cold, compile, gain, cold_gain;
};

// One interrupt makes a stall too, so a stall that matters has to show in most of three passes.
double usual_stall(const Job& job, Contender& contender) {
  constexpr double kNegligible = 0.002;
  const double first = longest_stall(job, contender);
  if (first < kNegligible) return first;
  return median({first, longest_stall(job, contender), longest_stall(job, contender)});
}

}  // namespace

Table measure_workloads(Bench& bench) {
  Table table{{"workload", 14}, {"group", 8}, {"engine", 8}, "MB/s",       "hs_MB/s", "unseen",
              "cold",           "gain",       "cold_gain",   "compile_ms", "hs_ms",   "faster",
              "stated_MB",      "heap_MB",    "hs_MB",       "stall_ms"};
  std::map<std::pair<std::string, std::string>, Ratios> all;
  for (const std::string& name : bench.workloads()) {
    const Job job = bench.corpus().workload(name);
    const std::string group = bench.corpus().group_of(name);
    const auto entrants =
        bench.contest(job, {"hyperscan", "api", "libhs", "released"}, kWorkloadEffort);
    const Entrant& hs = entrants.front();
    const Entrant& released = entrants.back();
    for (const Entrant& ours : std::span(entrants).subspan(1)) {
      if (!ours.contender) continue;
      Ratios& ratios = all[{group, ours.name}];
      ratios.unseen.push_back(ours.ratio_to(hs, &Round::unseen_speed));
      ratios.cold.push_back(ours.ratio_to(hs, &Round::cold_speed));
      ratios.gain.push_back(ours.ratio_to(released, &Round::unseen_speed));
      ratios.cold_gain.push_back(ours.ratio_to(released, &Round::cold_speed));
      ratios.compile.push_back(hs.ratio_to(ours, &Round::compile_seconds));
      table.add({name, group, ours.name, ours.median_of(&Round::unseen_speed),
                 hs.median_of(&Round::unseen_speed), ratios.unseen.back(), ratios.cold.back(),
                 ratios.gain.back(), ratios.cold_gain.back(),
                 ours.median_of(&Round::compile_seconds) * 1000,
                 hs.median_of(&Round::compile_seconds) * 1000, ratios.compile.back(),
                 ours.median_of(&Round::stated_bytes) / kMega,
                 ours.median_of(&Round::allocated_bytes) / kMega,
                 hs.median_of(&Round::stated_bytes) / kMega,
                 usual_stall(job, *ours.contender) * 1000});
    }
  }
  for (const auto& [key, ratios] : all) {
    table.show({"geometric mean", key.first, key.second, "", "", geometric_mean(ratios.unseen),
                geometric_mean(ratios.cold), geometric_mean(ratios.gain),
                geometric_mean(ratios.cold_gain), "", "", geometric_mean(ratios.compile)});
  }
  return table;
}

}  // namespace statelane::bench
