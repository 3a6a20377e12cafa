#include "bench/method/rounds.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "bench/support/clock.h"
#include "bench/support/memory.h"

namespace statelane::bench {
namespace {

// Returns MB/s.
double scan_range(const Job& job, std::size_t from, std::size_t to, Contender& contender,
                  Tally& tally) {
  std::size_t bytes = 0;
  const Stopwatch watch;
  for (std::size_t i = from; i < to; ++i) {
    tally.enter(i);
    contender.scan(job.input.blocks[i], tally);
    bytes += job.input.blocks[i].size();
  }
  return static_cast<double>(bytes) / kMega / watch.seconds();
}

// What an engine puts off until its first scan counts as compiling.
double start_with_first_byte(const Job& job, Contender& contender) {
  const double seconds = contender.start();
  Tally ignored(job);
  const Stopwatch watch;
  contender.scan(" ", ignored);
  return seconds + watch.seconds();
}

Round run_round(const Job& job, Contender& contender, Tally& tally) {
  const std::size_t middle = job.input.middle();
  const double allocated_before = allocated_bytes();
  Round round;
  round.compile_seconds = start_with_first_byte(job, contender);
  round.cold_speed = scan_range(job, 0, middle, contender, tally);
  round.unseen_speed = scan_range(job, middle, job.input.blocks.size(), contender, tally);
  round.stated_bytes = static_cast<double>(contender.memory());
  round.allocated_bytes = allocated_bytes() - allocated_before;
  contender.finish();
  return round;
}

std::vector<Hit> sorted_matches(const Job& job, Contender& contender) {
  std::vector<Hit> matches;
  Tally tally(job, &matches);
  run_round(job, contender, tally);
  std::sort(matches.begin(), matches.end());
  return matches;
}

// The sums differ. That alone is no fault, since Hyperscan may report an end twice in a stream.
std::string first_difference(const Job& job, const Entrant& judge, const Entrant& entrant) {
  std::vector<Hit> expected = sorted_matches(job, *judge.contender);
  expected.erase(std::unique(expected.begin(), expected.end()), expected.end());
  const std::vector<Hit> actual = sorted_matches(job, *entrant.contender);
  const auto [wanted, got] =
      std::mismatch(expected.begin(), expected.end(), actual.begin(), actual.end());
  if (wanted == expected.end() && got == actual.end()) return {};
  const bool missed = got == actual.end() || (wanted != expected.end() && *wanted < *got);
  const Hit& hit = missed ? *wanted : *got;
  return fmt::format("{} has {} matches and {} has {}; it first {} id {} in block {}{}", judge.name,
                     expected.size(), entrant.name, actual.size(), missed ? "misses" : "adds",
                     hit.id, hit.block, job.first_only ? "" : fmt::format(" at end {}", hit.end));
}

}  // namespace

double Entrant::median_of(Figure figure) const {
  std::vector<double> values;
  values.reserve(rounds.size());
  for (const Round& round : rounds) values.push_back(round.*figure);
  return median(values);
}

double Entrant::ratio_to(const Entrant& other, Figure figure) const {
  std::vector<double> ratios;
  for (std::size_t i = 0; i < std::min(rounds.size(), other.rounds.size()); ++i) {
    ratios.push_back(rounds[i].*figure / other.rounds[i].*figure);
  }
  return median(ratios);
}

void run_rounds(const Job& job, std::vector<Entrant>& entrants, const Effort& effort) {
  const Stopwatch watch;
  for (std::size_t round = 0;
       round < effort.least || (round < effort.most && watch.seconds() < effort.seconds); ++round) {
    for (std::size_t turn = 0; turn < entrants.size(); ++turn) {
      // An engine finds the caches as the one before left them, so the order changes.
      Entrant& entrant = entrants[round % 2 == 0 ? turn : entrants.size() - 1 - turn];
      if (!entrant.contender) continue;
      Tally tally(job);
      entrant.rounds.push_back(run_round(job, *entrant.contender, tally));
      entrant.tallies.push_back(tally);
    }
  }
}

std::string disagreement(const Job& job, const std::vector<Entrant>& entrants) {
  const Entrant* judge = nullptr;
  for (const Entrant& entrant : entrants) {
    if (entrant.tallies.empty()) continue;
    for (const Tally& tally : entrant.tallies) {
      if (!tally.agrees_with(entrant.tallies[0])) return entrant.name + " differs between rounds";
    }
    if (judge == nullptr) judge = &entrant;
    if (entrant.tallies[0].agrees_with(judge->tallies[0])) continue;
    std::string difference = first_difference(job, *judge, entrant);
    if (!difference.empty()) return difference;
  }
  return {};
}

double longest_stall(const Job& job, Contender& contender) {
  Tally tally(job);
  const auto time_block = [&](std::size_t index) {
    const Stopwatch watch;
    contender.scan(job.input.blocks[index], tally);
    return watch.seconds();
  };
  start_with_first_byte(job, contender);
  std::vector<std::pair<double, std::size_t>> calls(job.input.blocks.size());
  for (std::size_t i = 0; i < calls.size(); ++i) calls[i] = {time_block(i), i};

  std::sort(calls.begin(), calls.end(), std::greater());
  double longest = 0;
  for (const auto& [seconds, index] : calls) {
    if (seconds <= longest) break;
    longest = std::max(longest, seconds - std::min(time_block(index), time_block(index)));
  }
  contender.finish();
  return longest;
}

}  // namespace statelane::bench
