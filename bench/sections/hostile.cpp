// Patterns that make other matchers quadratic or worse, over long runs of `a`. Time is linear if
// the speed stays level as the run grows.
#include <fmt/core.h>

#include "bench/sections/sections.h"
#include "bench/support/process.h"

namespace statelane::bench {
namespace {

constexpr std::array<std::size_t, 3> kRunSizes{1'000'000, 10'000'000, 100'000'000};
// A size is left out if, even in linear time, it would take longer.
constexpr double kLongestRunSeconds = 30;

struct HostilePattern {
  const char* text;
  const char* final_byte;    // completes the only match; empty if the run itself matches
  std::size_t shortest = 0;  // of the matches within the run
};

constexpr std::array kHostilePatterns{
    HostilePattern{"(a+)+b", "b"}, HostilePattern{"(a|aa)*c", "c"},
    HostilePattern{"(.*a){20}", "", 20}, HostilePattern{"(.*a){20}b", "b"},
    HostilePattern{"a.{1000}b", "b"}};

Tally expected_ends(const Job& job, const HostilePattern& pattern, std::string_view block) {
  Tally tally(job);
  if (!block.ends_with('a')) tally.add(0, block.size());
  for (std::size_t end = pattern.shortest; end != 0 && end <= block.size(); ++end)
    tally.add(0, end);
  return tally;
}

void add_hostile_row(Bench& bench, const HostilePattern& pattern, std::string_view input,
                     std::size_t write_size, Table& table) {
  const Job job{.patterns = {Pattern(pattern.text)}, .write_size = write_size};
  const auto contender = api_contender(job);
  std::vector<Cell> row{pattern.text, write_size == 0 ? "block" : "stream",
                        input.ends_with('a') ? "run" : "run+final"};
  double seconds = 0;
  for (const std::size_t size : kRunSizes) {
    if (seconds * 10 > kLongestRunSeconds) {
      row.emplace_back(kAbsent);
      continue;
    }
    const std::string_view block = input.substr(input.size() - size);
    Tally tally(job);
    contender->start();
    const Stopwatch watch;
    contender->scan(block, tally);
    seconds = watch.seconds();
    contender->finish();
    row.emplace_back(static_cast<double>(size) / kMega / seconds);
    if (!tally.agrees_with(expected_ends(job, pattern, block))) {
      bench.fail(fmt::format("{} gives wrong ends in {} bytes", pattern.text, size));
    }
  }
  table.add(row);
}

}  // namespace

Table measure_hostile(Bench& bench) {
  Table table{{"pattern", 11}, "mode", {"input", 9}, "1MB_MB/s", "10MB_MB/s", "100MB_MB/s"};
  const std::string run(kRunSizes.back(), 'a');
  for (const HostilePattern& pattern : kHostilePatterns) {
    const std::string completed = run + pattern.final_byte;
    for (const std::size_t write_size : {0, 1500}) {
      add_hostile_row(bench, pattern, run, write_size, table);
      if (completed != run) add_hostile_row(bench, pattern, completed, write_size, table);
    }
  }
  return table;
}

// Each `a` is a match of its own, but only once the first branch has failed at the end of the run.
Table measure_spans(Bench& bench) {
  constexpr const char* kPattern = "a*b|a";
  constexpr int kTrouble = 2;
  constexpr auto kTimeLimit = static_cast<unsigned>(3 * kLongestRunSeconds);
  const TemporaryFolder folder(bench.settings().build);
  const Path input = folder.path() / "run";
  const Path output = folder.path() / "output";
  Table table{{"pattern", 8}, "MB", "seconds", "outcome"};
  for (const std::size_t size : kRunSizes) {
    write_file(input, std::string(size, 'a'));
    const Command command{bench.command(), "scan", "-j", "1", "-c", "-e", kPattern, input};
    const Exit exit = Process(command, output, kTimeLimit).wait();
    const std::string errors = read_file(Process::errors_of(output));
    const bool complete =
        exit.status == 0 && read_file(output) == fmt::format("{}\t{}\n", kPattern, size);
    const bool limited = exit.status == kTrouble && errors.find("limit") != std::string::npos;
    if (!complete && !limited) {
      bench.fail(
          fmt::format("{} over {} bytes: status {}. {}", kPattern, size, exit.status, errors));
      break;
    }
    table.add({kPattern, size / 1'000'000, exit.seconds,
               complete ? "every span" : "stops at a limit, with a message"});
    if (exit.seconds * 10 > kLongestRunSeconds) break;
  }
  return table;
}

}  // namespace statelane::bench
