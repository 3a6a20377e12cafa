// Where each workload's time goes. A timer interrupts the scan of the unseen half, and notes the
// stage that the scanner is in.
#include <csignal>
#include <ctime>
#include <numeric>

#include "bench/sections/sections.h"
#include "bench/support/clock.h"
#include "scan/access.h"

namespace statelane::bench {
namespace {

using StageCounts = std::array<u64, scan::kStageNames.size()>;

std::atomic<const std::atomic<scan::Stage>*> sampled_stage = nullptr;
std::array<std::atomic<u64>, scan::kStageNames.size()> stage_samples;

class StageSampler {
 public:
  StageSampler() {
    for (std::atomic<u64>& count : stage_samples) count = 0;
    std::signal(SIGALRM, [](int /*signal*/) {
      if (const auto* stage = sampled_stage.load()) ++stage_samples[static_cast<u8>(stage->load())];
    });
    constexpr timespec kPeriod{0, 200'000};
    const itimerspec periodic{kPeriod, kPeriod};
    if (timer_create(CLOCK_MONOTONIC, nullptr, &timer_) != 0 ||
        timer_settime(timer_, 0, &periodic, nullptr) != 0) {
      throw std::runtime_error("there is no timer to sample with");
    }
  }
  StageSampler(const StageSampler&) = delete;
  StageSampler& operator=(const StageSampler&) = delete;
  ~StageSampler() { timer_delete(timer_); }

 private:
  timer_t timer_{};
};

StageCounts sample_stages(const Job& job) {
  constexpr double kSeconds = 0.4;
  const Database compiled = Database::compile(api_patterns(job));
  const std::size_t middle = job.input.middle();
  const StageSampler sampler;
  for (const Stopwatch watch; watch.seconds() < kSeconds;) {
    // A copy has no plan yet.
    Scanner scanner(Database::from_bytes(compiled.bytes()));
    Tally tally(job);
    for (std::size_t i = 0; i < job.input.blocks.size(); ++i) {
      if (i == middle) sampled_stage = &scan::Access::engine(scanner).stage();
      scanner.scan(job.input.blocks[i],
                   [&](const Match& match) { tally.add(match.id, match.end); });
    }
    sampled_stage = nullptr;
  }
  StageCounts counts{};
  std::copy(stage_samples.begin(), stage_samples.end(), counts.begin());
  return counts;
}

}  // namespace

Table measure_stages(Bench& bench) {
  Table table{{"workload", 14}, "outside_%", "filter_%", "verify_%", "sweep_%",
              "fallback_%",     "carry_%",   "report_%", "learn_%"};
  for (const std::string& name : bench.workloads()) {
    if (bench.corpus().group_of(name) == Corpus::kHeldOut) continue;
    const StageCounts counts = sample_stages(bench.corpus().workload(name));
    const u64 all = std::max<u64>(1, std::accumulate(counts.begin(), counts.end(), u64{0}));
    std::vector<Cell> row{name};
    for (const u64 count : counts) row.emplace_back((100 * count + all / 2) / all);
    table.add(row);
  }
  return table;
}

}  // namespace statelane::bench
