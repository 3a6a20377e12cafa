// A set of 10,000 patterns that changes 1,000 times, beside a fresh compile of the same patterns.
#include <stdexcept>

#include "bench/data/corpus.h"
#include "bench/data/generate.h"
#include "bench/support/clock.h"
#include "bench/support/product.h"
#include "statelane/statelane.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kSetSize = 10'000;
constexpr std::size_t kChangeSize = 10;
constexpr std::size_t kChanges = 1000;
constexpr std::size_t kRounds = 5;
// The passes over the input that a scanner makes before it counts as settled.
constexpr std::size_t kSettlingPasses = 20;

struct Pass {
  double seconds = 0;
  std::uint64_t digest = 0;  // of the matches, whatever their order
};

template <class AnyScanner>
Pass pass_over(AnyScanner& scanner, const Input& input) {
  Pass pass;
  const Stopwatch watch;
  for (const std::string_view block : input.blocks) {
    scanner.scan(block, [&](const Match& match) { pass.digest += (match.id + 1) * match.end; });
  }
  pass.seconds = watch.seconds();
  return pass;
}

// Moves `kChangeSize` random patterns from one list to the other, and returns them.
std::vector<Pattern> move_some(std::vector<Pattern>& from, std::vector<Pattern>& to, Dice& dice) {
  std::vector<Pattern> moved;
  while (moved.size() < kChangeSize) {
    std::swap(from[dice.below(from.size())], from.back());
    moved.push_back(from.back());
    to.push_back(std::move(from.back()));
    from.pop_back();
  }
  return moved;
}

void measure_changes(const std::string& name, Job job, Table& table) {
  Dice dice(1);
  std::vector<Pattern>& spare = job.patterns;
  for (std::uint32_t id = 0; id < spare.size(); ++id) {
    spare[id].id = id;
    if (job.first_only) spare[id].flags |= Flags::first_only;
  }
  std::vector<Pattern> live;
  while (live.size() < kSetSize) move_some(spare, live, dice);

  std::vector<double> compiles;
  std::vector<double> starts;
  for (std::size_t round = 0; round < kRounds; ++round) {
    const Stopwatch watch;
    const Database database = Database::compile(live);
    compiles.push_back(watch.seconds());
    Scanner(database).scan("x", [](const Match&) {});
    starts.push_back(watch.seconds());
  }

  // Adding and removing take turns. The sums include the changes that merge segments.
  PatternSet set(live);
  SetScanner scanner(set);
  double changing = 0;
  double changing_and_scanning = 0;
  for (std::size_t change = 0; change < kChanges; ++change) {
    std::vector<Pattern> add;
    std::vector<std::uint32_t> remove;
    if (change % 2 == 0) {
      add = move_some(spare, live, dice);
    } else {
      for (const Pattern& gone : move_some(live, spare, dice))
        remove.push_back(gone.id.value_or(0));
    }
    const Stopwatch watch;
    set.change(remove, add);
    changing += watch.seconds();
    scanner.scan("x", [](const Match&) {});
    changing_and_scanning += watch.seconds();
  }

  Scanner fresh(Database::compile(live));
  double fresh_total = 0;
  double changed_total = 0;
  std::vector<double> ratios;
  for (std::size_t round = 0; round < kSettlingPasses + kRounds; ++round) {
    const Pass wanted = pass_over(fresh, job.input);
    const Pass found = pass_over(scanner, job.input);
    if (found.digest != wanted.digest) throw std::runtime_error(name + ": the matches differ");
    fresh_total += wanted.seconds;
    changed_total += found.seconds;
    ratios.push_back(wanted.seconds / found.seconds);
  }
  table.add({name, 1e3 * median(compiles), median(compiles) * kChanges / changing,
             median(starts) * kChanges / changing_and_scanning, ratios.front(),
             median({ratios.begin() + kSettlingPasses, ratios.end()}),
             fresh_total / changed_total});
}

Table measure(const Folders& folders) {
  const Corpus corpus(folders.shared, folders.build / "workloads");
  Table table({{"Patterns", 24},
               "Compile, ms",
               "Change",
               "Change and first scan",
               "First pass",
               "Last passes",
               "All passes"});
  measure_changes("words-100k", corpus.workload("words-100k"), table);
  Job intrusion = corpus.workload("et-contents");
  measure_changes("et-contents", intrusion, table);
  for (Pattern& pattern : corpus.workload("et-pcre").patterns) {
    intrusion.patterns.push_back(std::move(pattern));
  }
  measure_changes("et-contents and et-pcre", std::move(intrusion), table);
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  return statelane::bench::run_product(argc, argv, {{"changes", statelane::bench::measure}});
}
