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

// The ways in which a workload's input is written to streams.
enum class Shape {
  block,       // each block is a stream
  half,        // each half of the input is one
  short_half,  // likewise, in short writes
  many,        // writes go to many streams by turns
};

Job shaped(Job job, Shape shape) {
  constexpr std::size_t kShortWrite = 64;
  constexpr std::size_t kManyStreams = 10'000;
  job.input = job.input.first(shape == Shape::short_half ? kStreamedBytes / 4 : kStreamedBytes);
  job.write_size = shape == Shape::short_half ? kShortWrite : kWriteSize;
  if (shape == Shape::many) {
    // Each stream gets a few writes in each half.
    job.input =
        cut_evenly(job.input.joined(), std::max(kShortWrite, job.input.size() / kManyStreams / 4));
    job.streams = kManyStreams;
  } else if (shape != Shape::block) {
    job.input = cut_evenly(job.input.joined(), job.input.size() / 2 + 1);
  }
  return job;
}

// Returns the unseen speed over Hyperscan's.
double add_stream_row(Bench& bench, const Job& job, const char* shape, Table& table) {
  const auto entrants = bench.contest(job, {"hyperscan", "libhs", "released"}, kStreamEffort);
  const Entrant& hs = entrants[0];
  const Entrant& ours = entrants[1];
  const bool sized = job.streams == 0 && job.write_size == kWriteSize;
  const StreamSizes hs_sizes = sized && hs.contender ? hyperscan_sizes(bench, job) : StreamSizes{};
  const StreamSizes sizes = sized && bench.uses("api") ? our_sizes(job) : StreamSizes{};
  const double ratio = ours.ratio_to(hs, &Round::unseen_speed);
  table.add({job.name, bench.corpus().group_of(job.name), shape,
             ours.median_of(&Round::unseen_speed), hs.median_of(&Round::unseen_speed), ratio,
             ours.ratio_to(entrants[2], &Round::unseen_speed), sizes.largest, sizes.allocated,
             hs_sizes.largest, sizes.compressed, hs_sizes.compressed});
  return ratio;
}

}  // namespace

Table measure_streams(Bench& bench) {
  constexpr std::array kShapes{std::pair{Shape::block, "block"}, std::pair{Shape::half, "half"},
                               std::pair{Shape::short_half, "short"},
                               std::pair{Shape::many, "many"}};
  Table table{{"workload", 14}, {"group", 8}, "stream", "MB/s", "hs_MB/s",      "unseen",
              "gain",           "largest_B",  "heap_B", "hs_B", "compressed_B", "hs_compressed_B"};
  std::map<std::pair<std::string, std::string>, std::vector<double>> ratios;
  for (const std::string& name : bench.workloads()) {
    const Job job = bench.corpus().workload(name);
    try {
      for (const auto& [shape, title] : kShapes) {
        const double ratio = add_stream_row(bench, shaped(job, shape), title, table);
        ratios[{bench.corpus().group_of(name), title}].push_back(ratio);
      }
    } catch (const Refusal& refusal) {
      fmt::print("{}: Hyperscan cannot stream it: {}\n", name, refusal.what());
    }
  }
  for (const auto& [key, some] : ratios)
    table.show({"geometric mean", key.first, key.second, "", "", geometric_mean(some)});
  return table;
}

}  // namespace statelane::bench
