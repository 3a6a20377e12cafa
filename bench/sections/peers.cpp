// RE2::Set and PCRE2 can be thousands of times slower, so each half is scanned only for a time.
#include "bench/contenders/peers.h"

#include <fmt/core.h>

#include <algorithm>

#include "bench/sections/sections.h"
#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

constexpr double kSecondsForHalf = 0.2;

struct CappedScan {
  std::vector<std::size_t> blocks;
  std::vector<Hit> hits;
  double unseen_bytes = 0;
  double unseen_seconds = 0;
};

CappedScan scan_under_cap(const Job& job, Peer& peer) {
  CappedScan scan;
  Tally tally(job, &scan.hits);
  const std::size_t middle = job.input.middle();
  for (const auto& [from, to] :
       {std::pair{std::size_t{0}, middle}, {middle, job.input.blocks.size()}}) {
    scan.unseen_bytes = 0;
    const Stopwatch watch;
    // This clock is read without a system call, which would weigh on short blocks.
    const Stopwatch cap(CLOCK_MONOTONIC);
    for (std::size_t i = from; i < to && cap.seconds() < kSecondsForHalf; ++i) {
      tally.enter(i);
      peer.scan(job.input.blocks[i], tally);
      scan.blocks.push_back(i);
      scan.unseen_bytes += static_cast<double>(job.input.blocks[i].size());
    }
    scan.unseen_seconds = watch.seconds();
  }
  return scan;
}

// The patterns that the peer ran to the end, and for which Statelane names other blocks.
std::set<u32> differing_patterns(const Job& job, const Peer& peer, const CappedScan& scan) {
  std::vector<Hit> hits;
  Tally tally(job, &hits);
  const auto ours = api_contender(job);
  ours->start();
  for (const std::size_t block : scan.blocks) {
    tally.enter(block);
    ours->scan(job.input.blocks[block], tally);
  }
  std::set<Hit> unpaired(hits.begin(), hits.end());
  for (const Hit& hit : scan.hits) {
    if (unpaired.erase(hit) == 0) unpaired.insert(hit);
  }
  std::set<u32> ids;
  for (const Hit& hit : unpaired) {
    if (!peer.dropped().contains(hit.id)) ids.insert(hit.id);
  }
  return ids;
}

std::set<u32> add_peer_row(const Job& job, const char* name, Peer& peer, Table& table) {
  try {
    const double compile_seconds = peer.start();
    const CappedScan scan = scan_under_cap(job, peer);
    std::set<u32> differing = differing_patterns(job, peer, scan);
    table.add({job.name, name, scan.unseen_bytes / kMega / scan.unseen_seconds,
               compile_seconds * 1000, scan.unseen_bytes / kMega, peer.dropped().size(),
               differing.size(), ""});
    return differing;
  } catch (const Refusal& refusal) {
    table.add({job.name, name, kAbsent, kAbsent, kAbsent, kAbsent, kAbsent, refusal.what()});
    return {};
  }
}

}  // namespace

Table measure_peers(Bench& bench) {
  Table table{{"workload", 14}, {"peer", 9}, "MB/s",      "compile_ms",
              "unseen_MB",      "dropped",   "differing", "note"};
  for (const std::string& name : bench.shared_workloads()) {
    Job job = bench.corpus().workload(name);
    job.first_only = true;
    // RE2 reads `$`, `\s`, `\v` and the case of bytes over 127 in its own way, so it may differ.
    add_peer_row(job, "RE2::Set", *re2_peer(job), table);
    for (const u32 id : add_peer_row(job, "PCRE2-JIT", *pcre2_peer(job), table)) {
      bench.fail(fmt::format("{}: PCRE2 finds id {} in other blocks", name, id));
    }
  }
  return table;
}

}  // namespace statelane::bench
