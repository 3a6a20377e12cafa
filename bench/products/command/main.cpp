#include <charconv>
#include <cstdlib>

#include "bench/products/command/measurements.h"
#include "support/lines.h"

namespace statelane::bench {
namespace {

std::size_t count_in(std::string_view output, bool lists) {
  const std::vector<std::string_view> lines = split(output, '\n');
  if (lists) return lines.size();
  std::size_t total = 0;
  for (std::string_view line : lines) {
    line.remove_prefix(line.rfind('\t') + 1);
    std::size_t count = 0;
    std::from_chars(line.data(), line.data() + line.size(), count);
    total += count;
  }
  return total;
}

Counter counter_of(Command command, const Command& arguments) {
  command.insert(command.end(), arguments.begin(), arguments.end());
  return {std::move(command)};
}

}  // namespace

Counter statelane_count(const Folders& folders, const Command& arguments) {
  return counter_of({folders.build / "statelane", "scan", "-j", "1", "-c"}, arguments);
}

Counter ripgrep_count(const Command& arguments) {
  return counter_of({"rg", "--no-config", "-j1", "--count-matches"}, arguments);
}

void race(std::vector<Counter>& counters, const Path& folder, unsigned time_limit) {
  constexpr int kRounds = 3;
  constexpr double kSlow = 0.2;
  const Path output = folder / "output";
  std::vector<std::vector<double>> times(counters.size());
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t i = 0; i < counters.size(); ++i) {
      if (round > 0 && (times[i].empty() || times[i].front() > kSlow)) continue;
      const Exit exit = Process(counters[i].command, output, time_limit).wait();
      if (exit.timed_out || exit.status > 1) continue;
      times[i].push_back(exit.seconds);
      counters[i].seconds = median(times[i]);
      counters[i].count = count_in(read_file(output), counters[i].lists);
    }
  }
}

std::string repeated_lines(std::string text, std::size_t size) {
  std::erase(text, '\r');
  if (text.starts_with(kUtf8Mark)) text.erase(0, kUtf8Mark.size());
  std::string all;
  while (all.size() < size) all += text;
  all.resize(all.rfind('\n', size - 1) + 1);
  return all;
}

}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  // GNU grep is fastest in this locale.
  setenv("LC_ALL", "C", 1);
  return run_product(argc, argv,
                     {{"single-patterns", measure_single_patterns},
                      {"large-counts", measure_large_counts},
                      {"structured-jobs", measure_structured_jobs}});
}
