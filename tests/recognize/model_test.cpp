// The model of a processor, and the statistics behind the experiments' verdicts.
#include <fmt/core.h>

#include <map>
#include <numeric>
#include <sstream>

#include "../cli/shell.h"
#include "cases.h"
#include "experiments/verdicts.h"
#include "recognize/thesis/recipe.h"
#include "statelane/recognize/generate.h"

namespace statelane::test {
namespace {

using experiments::MissCounts;
using experiments::ModelledRecognizer;
using experiments::ProcessorModel;
using ProcessorModelTest = Shell;

TEST(CacheModel, ASetKeepsItsMostRecentLines) {
  experiments::CacheModel cache({8 << 10, 4});
  for (const u64 lines : {4, 5}) {
    std::size_t hits = 0;
    for (u64 i = 0; i < 10 * lines; ++i)
      hits += cache.access(64 * lines + i % lines * 2048) ? 1 : 0;
    EXPECT_EQ(hits, lines == 4 ? 36 : 0);
  }
}

TEST(ProcessorModel, EachObservedWalkGivesTheRightVerdict) {
  std::vector<std::string> names{"sr",    "srp",         "list",           "tree",
                                 "calls", "hot:lanes=1", "tb13:policy=lru"};
  for (const recognize::Recipe& recipe : recognize::recipes()) names.push_back(recipe.name());
  for (const u64 seed : seeds(3)) {
    Random random(seed);
    const TransitionTable table = random_table(random, 24, std::array{3, 20, 300}[seed % 3], 10);
    const Automaton automaton = Automaton::from_table(table);
    for (const std::string& name : names) {
      ProcessorModel model(experiments::pentium4());
      ModelledRecognizer recognizer(automaton, name, std::nullopt, model);
      for (std::size_t length = 0; length < 12; length += 2) {
        const std::vector<u32> symbols = random_string(random, table, length);
        const std::string text(symbols.begin(), symbols.end());
        ASSERT_EQ(recognizer.run(std::array<std::string_view, 1>{text}),
                  automaton.accepts(text) ? 1 : 0)
            << name << ' ' << seed;
      }
    }
  }
}

// The totals of cachegrind's file, by their names there.
std::map<std::string, double> cachegrind_totals(const std::string& file) {
  const auto line_after = [&](const std::string& label) {
    const std::size_t at = file.find('\n' + label) + label.size() + 1;
    return std::istringstream(file.substr(at, file.find('\n', at) - at));
  };
  std::istringstream names = line_after("events:");
  std::istringstream counts = line_after("summary:");
  std::map<std::string, double> totals;
  for (std::string name; names >> name;) counts >> totals[name];
  return totals;
}

// The command runs under cachegrind on a short text and a long one, and the difference is the
// cost of the extra symbols. The table is well over the size of the L2 cache.
TEST_F(ProcessorModelTest, AgreesWithCachegrind) {
  SKIP_WITHOUT_PROGRAM("valgrind");
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "valgrind cannot run a sanitized program";
#endif
  constexpr u32 kStates = 2000;
  constexpr std::size_t kExtra = 100'000;
  Random random(1);
  TransitionTable table{.symbols = 10, .finals = {0}, .letters = "abcdefghij"};
  while (table.next.size() < std::size_t{10} * kStates)
    table.next.push_back(static_cast<std::int32_t>(random.below(kStates)));
  files.write("arcs", to_att(Automaton::from_table(table)));
  const Automaton automaton = Automaton::from_att({files.read("arcs")});
  std::string text;
  while (text.size() < 1000 + kExtra) text += random.pick(table.letters);
  files.write("short", text.substr(0, 1000));
  files.write("long", text);

  // Cachegrind's own predictor, and caches whose sets are a power of two, as it requires.
  const experiments::ProcessorShape shape{
      "", {16 << 10, 4}, {{{8 << 10, 4}, {32 << 10, 8}, {}}}, {16384, 7, 512, 0}};
  for (const std::string algorithm : {"t", "sr", "tb1", "t23:policy=none", "tree", "h", "calls"}) {
    std::map<std::string, double> real;
    std::array<MissCounts, 2> modelled;
    for (const bool is_long : {false, true}) {
      run(fmt::format(
          "valgrind --tool=cachegrind --cache-sim=yes --branch-sim=yes --I1=16384,4,64 "
          "--D1=8192,4,64 --LL=32768,8,64 "
          "--cachegrind-out-file=counts statelane recognize -a arcs --whole --algorithm {} {}",
          algorithm, is_long ? "long" : "short"));
      for (const auto& [name, count] : cachegrind_totals(files.read("counts")))
        real[name] += is_long ? count : -count;
      ProcessorModel model(shape);
      ModelledRecognizer(automaton, algorithm, std::nullopt, model)
          .run(std::array{std::string_view(text).substr(0, is_long ? text.size() : 1000)});
      modelled[is_long ? 1 : 0] = model.take_counts();
    }
    // Cachegrind counts a read that misses two lines as one miss, and tb1 keeps copying whole rows.
    // The constant allows for reading the file.
    const double share = algorithm == "tb1" ? 0.25 : 0.1;
    const auto expect_near = [&](const char* what, u64 ours, double theirs) {
      EXPECT_NEAR(static_cast<double>(ours) / kExtra, theirs / kExtra,
                  share * theirs / kExtra + 0.06)
          << algorithm << ": " << what;
    };
    const auto& [before, after] = modelled;
    expect_near("L1 data", after.data[0] - before.data[0], real["D1mr"] + real["D1mw"]);
    expect_near("L1 code", after.code - before.code, real["I1mr"]);
    expect_near("L2", after.data[1] - before.data[1], real["DLmr"] + real["DLmw"] + real["ILmr"]);
    expect_near("branches", after.branches - before.branches, real["Bcm"] + real["Bim"]);
  }
}

TEST(Verdicts, TheIntervalIsThatOfTheBinomialTables) {
  for (const auto& [count, low, high] :
       {std::tuple{6, 1, 6}, {9, 2, 8}, {20, 6, 15}, {50, 18, 33}}) {
    std::vector<double> values(count);
    std::iota(values.rbegin(), values.rend(), 1);
    const experiments::Interval interval = experiments::interval_of(values);
    EXPECT_EQ(interval.median, (count + 1) / 2.0);
    EXPECT_EQ(interval.low, low);
    EXPECT_EQ(interval.high, high);
  }
}

TEST(Verdicts, NoiseDecidesNothing) {
  const experiments::Measured usual{{2, 2, 2, 2, 2, 2}};
  const experiments::Measured fast{{1, 1, 1, 1, 1, 1.5}};
  const experiments::Measured noisy{{1, 1, 1, 1, 1, 3}};
  const auto result = [](const std::vector<experiments::Comparison>& comparisons,
                         double speedup = 1) {
    return verdict_on({"", "a", "b", speedup}, comparisons).result;
  };
  EXPECT_EQ(result({{1, fast, usual}}), "Holds");
  EXPECT_EQ(result({{1, fast, usual}}, 3), "Does not hold");
  EXPECT_EQ(result({{1, noisy, usual}}), "Undecided");
  EXPECT_EQ(result({{1, fast, usual}, {2, usual, fast}}), "Holds in part");
  EXPECT_EQ(result({{1, fast, usual}, {1, fast, usual}, {1, noisy, usual}}), "Mostly holds");
  EXPECT_EQ(result({}), "Not measured");
}

}  // namespace
}  // namespace statelane::test
