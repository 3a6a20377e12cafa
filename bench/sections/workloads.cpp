#include <fmt/core.h>

#include <map>

#include "bench/sections/sections.h"
#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

constexpr Effort kWorkloadEffort{3, 15, 0.7};

struct Ratios {
  std::vector<double> unseen, cold, compile;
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
  Table table{{"workload", 14}, "engine", "MB/s",      "hs_MB/s", "unseen", "cold",    "compile_ms",
              "hs_ms",          "faster", "stated_MB", "heap_MB", "hs_MB",  "stall_ms"};
  std::map<std::string, Ratios> all;
  for (const std::string& name : bench.workloads()) {
    const Job job = bench.corpus().workload(name);
    const auto entrants = bench.contest(job, {"hyperscan", "api", "libhs"}, kWorkloadEffort);
    const Entrant& hs = entrants[0];
    for (const Entrant& ours : std::span(entrants).subspan(1)) {
      if (!ours.contender) continue;
      Ratios& ratios = all[ours.name];
      ratios.unseen.push_back(ours.ratio_to(hs, &Round::unseen_speed));
      ratios.cold.push_back(ours.ratio_to(hs, &Round::cold_speed));
      ratios.compile.push_back(hs.ratio_to(ours, &Round::compile_seconds));
      table.add({name, ours.name, ours.median_of(&Round::unseen_speed),
                 hs.median_of(&Round::unseen_speed), ratios.unseen.back(), ratios.cold.back(),
                 ours.median_of(&Round::compile_seconds) * 1000,
                 hs.median_of(&Round::compile_seconds) * 1000, ratios.compile.back(),
                 ours.median_of(&Round::stated_bytes) / kMega,
                 ours.median_of(&Round::allocated_bytes) / kMega,
                 hs.median_of(&Round::stated_bytes) / kMega,
                 usual_stall(job, *ours.contender) * 1000});
    }
  }
  for (const auto& [engine, ratios] : all) {
    table.show({"geometric mean", engine, "", "", geometric_mean(ratios.unseen),
                geometric_mean(ratios.cold), "", "", geometric_mean(ratios.compile)});
  }
  return table;
}

}  // namespace statelane::bench
