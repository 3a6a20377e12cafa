#include <fmt/core.h>

#include <map>

#include "bench/contenders/hs_contender.h"
#include "bench/sections/sections.h"
#include "bench/support/clock.h"
#include "bench/support/memory.h"
#include "statelane/statelane.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kWriteSize = 1500;
constexpr std::size_t kStreamedBytes = 6'000'000;
constexpr Effort kStreamEffort{1, 7, 0.25};

struct StreamSizes {
  double largest = kAbsent;     // by Stream::memory(), after any write
  double allocated = kAbsent;   // for a copy of that stream
  double compressed = kAbsent;  // a fresh stream
};

double allocated_for_copy(const Stream& stream) {
  constexpr std::size_t kCopies = 1000;
  const double before = allocated_bytes();
  const std::vector<Stream> copies(kCopies, stream);
  return (allocated_bytes() - before) / kCopies;
}

StreamSizes our_sizes(const Job& job) {
  Scanner scanner(Database::compile(api_patterns(job), {.streams = true}));
  Stream stream(scanner.database());
  Stream largest = stream;
  std::size_t most = stream.memory();
  const std::size_t compressed = stream.compress().size();
  const auto ignore = [](const Match& /*match*/) {};
  for (const std::string_view block : job.input.blocks) {
    for (std::size_t at = 0; at < block.size(); at += kWriteSize) {
      scanner.write(stream, block.substr(at, kWriteSize), ignore);
      if (stream.memory() <= most) continue;
      most = stream.memory();
      largest = stream;
    }
    scanner.close(stream, ignore);
  }
  return {static_cast<double>(most), allocated_for_copy(largest), static_cast<double>(compressed)};
}

StreamSizes hyperscan_sizes(Bench& bench, const Job& job) {
  HsContender contender(bench.hyperscan(), job, bench.settings().cache);
  contender.start();
  return {.largest = static_cast<double>(contender.stream_size()),
          .compressed = static_cast<double>(contender.compressed_stream_size())};
}

// Returns the unseen speed over Hyperscan's.
double add_stream_row(Bench& bench, const Job& job, const char* shape, Table& table) {
  const auto entrants = bench.contest(job, {"hyperscan", "api"}, kStreamEffort);
  const Entrant& hs = entrants[0];
  const Entrant& ours = entrants[1];
  const StreamSizes hs_sizes = hs.contender ? hyperscan_sizes(bench, job) : StreamSizes{};
  const StreamSizes sizes = ours.contender ? our_sizes(job) : StreamSizes{};
  const double ratio = ours.ratio_to(hs, &Round::unseen_speed);
  table.add({job.name, shape, ours.median_of(&Round::unseen_speed),
             hs.median_of(&Round::unseen_speed), ratio, sizes.largest, sizes.allocated,
             hs_sizes.largest, sizes.compressed, hs_sizes.compressed});
  return ratio;
}

}  // namespace

Table measure_streams(Bench& bench) {
  Table table{{"workload", 14}, "stream", "MB/s", "hs_MB/s",      "unseen",
              "largest_B",      "heap_B", "hs_B", "compressed_B", "hs_compressed_B"};
  std::vector<double> blocks;
  std::vector<double> halves;
  for (const std::string& name : bench.workloads()) {
    Job job = bench.corpus().workload(name);
    job.input = job.input.first(kStreamedBytes);
    job.write_size = kWriteSize;
    try {
      blocks.push_back(add_stream_row(bench, job, "block", table));
      job.input = cut_evenly(job.input.joined(), job.input.size() / 2 + 1);
      halves.push_back(add_stream_row(bench, job, "half", table));
    } catch (const Refusal& refusal) {
      fmt::print("{}: Hyperscan cannot stream it: {}\n", name, refusal.what());
    }
  }
  table.show({"geometric mean", "block", "", "", geometric_mean(blocks)});
  table.show({"geometric mean", "half", "", "", geometric_mean(halves)});
  return table;
}

}  // namespace statelane::bench
