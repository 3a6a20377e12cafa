// Two threads on one database, against one. Each thread has its own scanner and scans the unseen
// half.
#include <barrier>
#include <thread>

#include "bench/sections/sections.h"
#include "bench/support/clock.h"
#include "statelane/statelane.h"

namespace statelane::bench {
namespace {

struct SharedRun {
  double seconds = 0;          // by the wall clock, until all threads have finished
  double last_scanner_ms = 0;  // making the last scanner
};

SharedRun run_threads(const Job& job, const Database& compiled, std::size_t count) {
  const Database database = Database::from_bytes(compiled.bytes());
  SharedRun run;
  std::vector<Scanner> scanners;
  while (scanners.size() < count) {
    const Stopwatch watch;
    scanners.emplace_back(database);
    run.last_scanner_ms = watch.seconds() * 1000;
  }
  const std::size_t middle = job.input.middle();
  std::optional<Stopwatch> watch;
  std::barrier halfway(static_cast<std::ptrdiff_t>(count), [&]() noexcept {
    if (watch) run.seconds = watch->seconds();
    watch.emplace(CLOCK_MONOTONIC);
  });
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (Scanner& scanner : scanners) {
    threads.emplace_back([&] {
      Tally tally(job);
      for (std::size_t i = 0; i < job.input.blocks.size(); ++i) {
        if (i == middle) halfway.arrive_and_wait();
        scanner.scan(job.input.blocks[i],
                     [&](const Match& match) { tally.add(match.id, match.end); });
      }
      halfway.arrive_and_wait();
    });
  }
  threads.clear();
  return run;
}

}  // namespace

Table measure_sharing(Bench& bench) {
  Table table{{"workload", 14}, "two_threads", "first_scanner_ms", "second_scanner_ms"};
  std::vector<double> all;
  for (const std::string& name : bench.shared_workloads()) {
    const Job job = bench.corpus().workload(name);
    const Database compiled = Database::compile(api_patterns(job));
    std::vector<double> gains;
    std::vector<double> firsts;
    std::vector<double> seconds;
    while (gains.size() < bench.effort({5}).least) {
      const SharedRun one = run_threads(job, compiled, 1);
      const SharedRun two = run_threads(job, compiled, 2);
      gains.push_back(2 * one.seconds / two.seconds);
      firsts.push_back(one.last_scanner_ms);
      seconds.push_back(two.last_scanner_ms);
    }
    all.push_back(median(gains));
    table.add({name, all.back(), median(firsts), median(seconds)});
  }
  table.show({"geometric mean", geometric_mean(all)});
  return table;
}

}  // namespace statelane::bench
