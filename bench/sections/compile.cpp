// Compiling at its two extremes: a very large set, and one pattern at a time.
#include <fmt/core.h>

#include "bench/contenders/hs_compile.h"
#include "bench/data/generate.h"
#include "bench/sections/sections.h"
#include "bench/support/clock.h"
#include "bench/support/memory.h"

namespace statelane::bench {
namespace {

void add_large_set(Bench& bench, Table& table) {
  constexpr u32 kCount = 100'000;
  constexpr std::size_t kWordSize = 10;
  Job job;
  Dice dice(8);
  std::string planted;
  for (u32 id = 0; id < kCount; ++id) {
    const std::string word = dice.string(kLetters, kWordSize);
    job.patterns.emplace_back(word + "[0-9]{2,10}", Flags::none, id);
    planted += word + "42 ";
  }
  const auto contender = api_contender(job);
  Tally tally(job);
  const PeakMemory peak;
  const Stopwatch watch;
  contender->start();
  contender->scan(" ", tally);
  table.add(
      {"100,000 like abcdefghij[0-9]{2,10}", "api", watch.seconds() * 1000, peak.bytes() / kMega});

  Tally expected(job);
  for (u32 id = 0; id < kCount; ++id) expected.add(id, id * (kWordSize + 3) + kWordSize + 2);
  contender->scan(planted, tally);
  if (!tally.agrees_with(expected)) bench.fail("the 100,000 patterns do not find their words");
}

// The median, over the patterns, of compiling each by itself and freeing it.
double lone_compile_seconds(const HsLibrary& library, const std::vector<Pattern>& patterns) {
  std::vector<double> times;
  for (const Pattern& pattern : patterns) {
    const Job job{.patterns = {pattern}};
    const HsSource source(job);
    const Stopwatch watch;
    library.free_database(source.compile(library));
    times.push_back(watch.seconds());
  }
  return median(times);
}

void add_lone_compiles(Bench& bench, const std::string& name, const std::vector<Pattern>& patterns,
                       Table& table) {
  for (const std::string engine : {"libhs", "hyperscan"}) {
    if (!bench.uses(engine)) continue;
    const HsLibrary& library = engine == "libhs" ? bench.libhs() : bench.hyperscan();
    table.add({name, engine, lone_compile_seconds(library, patterns) * 1000, kAbsent});
  }
}

}  // namespace

Table measure_compile(Bench& bench) {
  constexpr std::size_t kSamples = 51;
  Table table{{"patterns", 36}, {"engine", 9}, "ms", "peak_MB"};
  if (bench.uses("api")) add_large_set(bench, table);
  const Pattern small(R"(\bfree\s+(?:money|offer)s?\b)", Flags::caseless, 0);
  add_lone_compiles(bench, small.text, std::vector(kSamples, small), table);
  if (bench.wants("spamassassin")) {
    std::vector<Pattern> rules = bench.corpus().workload("spamassassin").patterns;
    Dice(9).shuffle(rules);
    rules.resize(std::min(kSamples, rules.size()));
    add_lone_compiles(bench, "one rule of spamassassin", rules, table);
  }
  return table;
}

}  // namespace statelane::bench
