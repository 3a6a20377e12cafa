#include "bench/sections/sections.h"
#include "bench/support/clock.h"

namespace statelane::bench {

Table measure_starts(Bench& bench) {
  constexpr Effort kEffort{1, 15, 0.4};
  Table table{{"workload", 14}, "ends_MB/s", "starts_MB/s", "cost_%"};
  std::vector<double> slowdowns;
  for (const std::string& name : bench.shared_workloads()) {
    const Job job = bench.corpus().workload(name);
    std::vector<Entrant> entrants;
    entrants.push_back({"ends", api_contender(job)});
    entrants.push_back({"starts", api_contender(job, Flags::starts)});
    run_rounds(job, entrants, bench.effort(kEffort));
    bench.compare(job, entrants);
    slowdowns.push_back(entrants[0].ratio_to(entrants[1], &Round::unseen_speed));
    table.add({name, entrants[0].median_of(&Round::unseen_speed),
               entrants[1].median_of(&Round::unseen_speed), (slowdowns.back() - 1) * 100});
  }
  table.show({"geometric mean", "", "", (geometric_mean(slowdowns) - 1) * 100});
  return table;
}

}  // namespace statelane::bench
