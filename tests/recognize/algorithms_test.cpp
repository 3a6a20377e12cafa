#include <gtest/gtest.h>

#include <set>

#include "../rules/scratch.h"
#include "cases.h"
#include "recognize/fast/race.h"
#include "recognize/fast/shuffle_kernel.h"
#include "recognize/thesis/recipe.h"
#include "statelane/recognize/tune.h"

namespace statelane::test {
namespace {

using recognize::Recipe;
using recognize::recipes;
using recognize::Strategies;
using Values = std::vector<std::int32_t>;

struct Trial {
  Trial(Random& random, TransitionTable given, std::size_t count, std::size_t longest)
      : table(std::move(given)), automaton(Automaton::from_table(table)) {
    while (strings.size() < count) {
      strings.push_back(random_string(random, table, random.between(0, longest)));
      verdicts.push_back(table_accepts(table, strings.back()) ? 1 : 0);
      texts.emplace_back(strings.back().begin(), strings.back().end());
    }
  }

  // Through each way of calling it.
  void check(Recognizer recognizer, Random& random) const {
    SCOPED_TRACE(recognizer.algorithm());
    const bool as_text = table.symbols < 255;
    std::vector<u8> found(strings.size());
    recognizer.accepts_each(strings, found);
    ASSERT_EQ(found, verdicts);
    if (as_text)
      recognizer.accepts_each(std::vector<std::string_view>(texts.begin(), texts.end()), found);
    ASSERT_EQ(found, verdicts);
    for (std::size_t i = 0; i < strings.size(); ++i) {
      const std::size_t cut = random.between(0, strings[i].size());
      recognizer.feed(std::span(strings[i]).first(cut));
      recognizer.feed(std::span(strings[i]).subspan(cut));
      ASSERT_EQ(recognizer.accepted(), verdicts[i] != 0) << i;
      ASSERT_EQ(as_text ? recognizer.accepts(texts[i]) : recognizer.accepts(strings[i]),
                verdicts[i] != 0)
          << i;
    }
  }

  TransitionTable table;
  Automaton automaton;
  std::vector<std::vector<u32>> strings;
  std::vector<std::string> texts;
  std::vector<u8> verdicts;
};

std::string parameters_for(const Recipe& recipe, const std::string& policy,
                           const std::string& size) {
  const Strategies table = recipe.table.value_or(Strategies{});
  const Strategies code = recipe.code.value_or(Strategies{});
  const bool bounded =
      table.dsa == Strategies::Dsa::bounded || code.dsa == Strategies::Dsa::bounded;
  std::string text;
  if (bounded) text += ",bound=" + size;
  if (table.avc || code.avc) text += ",cache=" + size;
  if (!text.empty()) text += ",policy=" + policy;
  if (!text.empty()) text.front() = ':';
  return text;
}

TEST(Algorithms, AllAgreeWithThePlainWalk) {
  const std::array<const char*, 4> policies{"direct", "set", "lru", "none"};
  constexpr std::array<std::array<u32, 3>, 6> kShapes{
      {{1, 2, 0}, {2, 3, 20}, {24, 5, 0}, {40, 70, 30}, {13, 300, 10}, {30, 20, 60}}};
  for (const u64 seed : seeds(12)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto [states, symbols, holes] = kShapes[seed % kShapes.size()];
    const Trial trial(random, random_table(random, states, symbols, holes), 4, 16);
    const StateOrder order = StateOrder::learn(trial.automaton, trial.strings);
    for (const Recipe& recipe : recipes()) {
      const std::string parameters =
          parameters_for(recipe, policies[seed % 4], random.pick({"1", "40%"}));
      trial.check({trial.automaton, recipe.name() + parameters, order}, random);
      ASSERT_FALSE(HasFailure());
    }
  }
}

TEST(Algorithms, TheFastOnesAgreeOnBatchesAndLongStrings) {
  constexpr std::array<std::array<u32, 2>, 8> kShapes{
      {{1, 3}, {9, 4}, {16, 10}, {16, 200}, {255, 3}, {256, 30}, {66'000, 2}, {20, 300}}};
  for (const u64 seed : seeds(8)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto [states, symbols] = kShapes[seed % kShapes.size()];
    TransitionTable table = random_table(random, states, symbols, random.below(2) * 5);
    if (table.finals.size() > 300)
      std::erase_if(table.finals, [](u32 state) { return state % 64 != 0; });
    for (const Trial& trial : {Trial(random, table, 150, 400), Trial(random, table, 3, 40'000)}) {
      for (const char* name : {"auto", "sr", "srp", "list", "tree", "calls", "h", "hot:lanes=1",
                               "hot:lanes=4", "hot:lanes=8", "hot:lanes=16", "hot:lanes=32"}) {
        trial.check(Recognizer(trial.automaton, name), random);
      }
      if (states <= 255 && symbols < 15) trial.check(Recognizer(trial.automaton, "pairs"), random);
      if (states <= 16) trial.check(Recognizer(trial.automaton, "shuffle"), random);
    }
  }
}

TEST(Algorithms, AutoAgreesWhileItRaces) {
  Random random(1);
  const TransitionTable table = random_table(random, 12, 6, 0);
  const Trial trial(random, table, 3000, 60);
  const std::vector<std::string_view> batch(trial.texts.begin(), trial.texts.end());
  const std::vector<u32> symbols = random_string(random, table, 100'000);
  Recognizer recognizer(trial.automaton);
  std::vector<u8> found(batch.size());
  for (int round = 0; round < 30; ++round) {
    recognizer.accepts_each(batch, found);
    ASSERT_EQ(found, trial.verdicts);
    for (std::size_t i = 0; i < batch.size(); ++i) found[i] = recognizer.accepts(batch[i]) ? 1 : 0;
    ASSERT_EQ(found, trial.verdicts);
    const auto piece = std::span(symbols).subspan(round);
    ASSERT_EQ(recognizer.accepts(piece), trial.automaton.accepts(piece));
  }
}

TEST(Algorithms, ARaceGivesNearlyAllTheWorkToTheFastest) {
  const std::array<double, 3> costs{3, 10, 1};
  std::array<u64, 3> work{};
  recognize::Race race(costs.size(), 1000);
  for (int call = 0; call < 50'000; ++call) {
    ++work[race.runner()];
    race.record(10'000, costs[race.runner()]);
  }
  EXPECT_GT(work[2], 49'500U);
}

TEST(Algorithms, TheShuffleWalkNeedsNoVectors) {
  Random random(2);
  recognize::ShuffleTable table{};
  for (auto& column : table.columns)
    std::ranges::generate(column, [&] { return random.below(16); });
  std::vector<u8> text;
  while (text.size() < 300) {
    ASSERT_EQ(portable_shuffle_walk(table, 5, text),
              recognize::best_shuffle_walk()(table, 5, text));
    text.push_back(random.below(256));
  }
}

void expect_strategies_ran(const Counters& counters, const std::optional<Strategies>& given) {
  const Strategies used = given.value_or(Strategies{});
  const bool dsa = used.dsa != Strategies::Dsa::none;
  EXPECT_EQ(counters.steps != 0, given.has_value());
  EXPECT_EQ(counters.reordered != 0, used.spo);
  EXPECT_EQ(counters.copies != 0, dsa);
  EXPECT_EQ(counters.swaps != 0, used.avc);
  EXPECT_EQ(counters.evictions != 0, used.avc || used.dsa == Strategies::Dsa::bounded);
  EXPECT_EQ(counters.hits != 0 && counters.first_visits != 0, dsa || used.avc);
  EXPECT_EQ(counters.hits + counters.misses, dsa || used.avc ? counters.steps : 0);
}

TEST(Algorithms, CountersShowEachStrategyAndNoOther) {
  Random random(3);
  TransitionTable table{.symbols = 8, .next = Values(std::size_t{32} * 8)};
  std::ranges::generate(table.next, [&] { return random.below(32); });
  std::vector<u32> symbols(300);
  std::ranges::generate(symbols, [&] { return random.below(8); });
  std::set<std::string> names;
  for (const Recipe& recipe : recipes()) {
    SCOPED_TRACE(recipe.name());
    names.insert(recipe.name());
    Recognizer recognizer(Automaton::from_table(table), recipe.name());
    recognizer.feed(symbols);
    EXPECT_EQ(recognizer.counters().steps, symbols.size());
    expect_strategies_ran(recognizer.counters(Recognizer::Core::table), recipe.table);
    expect_strategies_ran(recognizer.counters(Recognizer::Core::code), recipe.code);
    recognizer.forget();
    EXPECT_EQ(recognizer.counters().misses, 0U);
  }
  EXPECT_EQ(names.size(), 168U);
  for (const char* name : {"t", "tu1", "hb123", "mbtuh23", "muh", "mutbh", "m2t", "m3h"}) {
    EXPECT_TRUE(names.contains(name)) << name;
  }
}

Values array_of(const Recognizer& recognizer, std::string_view name) {
  for (const TraceArray& array : recognizer.arrays()) {
    if (array.name == name) return array.values;
  }
  return {};
}

Automaton papers_example() {
  return Automaton::from_table({3,
                                {6, 3, 1, 2, 5, 4, 1, 1, 2, 3, 2, 1, 4, 6, 0, 0, 1, 3, 1, 3, 5},
                                {0, 1, 2, 3, 4, 5, 6},
                                0,
                                "abc"});
}

TEST(WorkedExamples, StateReordering) {
  Recognizer recognizer(papers_example(), "sr");
  EXPECT_TRUE(recognizer.accepts("abcbaabcbaabcba"));
  EXPECT_EQ(array_of(recognizer, "srMap"), (Values{0, 3, -1, 2, -1, 4, 1}));
  EXPECT_EQ(array_of(recognizer, "srTable"),
            (Values{8, 9, 10, 10, 9, 11, 9, 2, 10, 2, 11, 4, 7, 10, 9}));
}

TEST(WorkedExamples, DynamicStateAllocation) {
  for (const char* name : {"tu1", "hu1"}) {
    Recognizer recognizer(papers_example(), name);
    EXPECT_TRUE(recognizer.accepts("abcbaabcbaabcba"));
    EXPECT_EQ(array_of(recognizer, "m"), (Values{0, 3, -1, 2, -1, 4, 1}));
    EXPECT_EQ(array_of(recognizer, "d"), (Values{6, 3, 1, 1, 3, 5, 3, 2, 1, 2, 5, 4, 0, 1, 3}));
  }
}

TEST(WorkedExamples, AllocatedVirtualCaching) {
  const Automaton automaton = Automaton::from_table(
      {3, {2, 3, 1, 2, 5, 4, 1, 5, 2, 7, 2, 5, 4, 6, 0, 0, 6, 3, 1, 5, 3, 7, 3, 4}, {}, 0, "abc"});
  for (const char* name : {"t3:cache=4", "h3:cache=4"}) {
    Recognizer recognizer(automaton, name);
    const auto expect_after = [&](std::string_view text, const Values& c, const Values& m) {
      recognizer.feed(text);
      EXPECT_EQ(array_of(recognizer, "c"), c);
      EXPECT_EQ(array_of(recognizer, "m"), m);
    };
    expect_after("ab", {0, 2, 1, 3}, {0, 2, 1, 3, 4, 5, 6, 7});
    expect_after("c", {0, 2, 5, 3}, {0, 5, 1, 3, 4, 2, 6, 7});
    expect_after("ab", {0, 2, 5, 7}, {0, 5, 1, 7, 4, 2, 6, 3});
    expect_after("c", {0, 2, 5, 3}, {0, 5, 1, 3, 4, 2, 6, 7});
    // The rows, or the code, have really moved.
    EXPECT_EQ(array_of(recognizer, "delta"),
              (Values{2, 3, 1, 1, 5, 2, 0, 6, 3, 7, 2, 5, 4, 6, 0, 2, 5, 4, 1, 5, 3, 7, 3, 4}));
  }
}

TEST(Policies, EachChoosesItsOwnVictim) {
  // Symbol s leads to state s. The states 0 to 3 fill the slots, 0 is used again, and 4 and 7 come.
  TransitionTable table{.symbols = 8};
  for (int entry = 0; entry < 64; ++entry) table.next.push_back(entry % 8);
  const auto copies_with = [&](const std::string& policy) {
    Recognizer recognizer(Automaton::from_table(table), "tb1:bound=4,policy=" + policy);
    recognizer.feed(std::vector<u32>{1, 2, 3, 0, 4, 7, 7});
    return array_of(recognizer, "m");
  };
  EXPECT_EQ(copies_with("none"), (Values{0, 1, 2, 3, -1, -1, -1, -1}));
  EXPECT_EQ(copies_with("direct"), (Values{-1, 1, 2, -1, 0, -1, -1, 3}));
  EXPECT_EQ(copies_with("lru"), (Values{0, -1, -1, 3, 1, -1, -1, 2}));
  EXPECT_EQ(copies_with("set,ways=2"), (Values{0, -1, -1, 3, 2, -1, -1, 1}));
}

TEST(Parameters, AreRefusedWithTheRule) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x", "none of that name"},          {"tb1:bound=7", "0 < bound < the core's 7 states"},
      {"t3:cache=0", "0 < cache"},         {"tu13:cache=3,cacheable=3", "cache < cacheable"},
      {"m:split=7", "each core needs"},    {"t:bound=2", "t takes no parameters"},
      {"tb1:policy=old", "one of direct"}, {"tb1:bound", "key=value"},
      {"tb1:bound=200%", "1% to 100%"},    {"tb1:bound=1,bound=2", "given twice"}};
  for (const auto& [text, rule] : cases) {
    try {
      ADD_FAILURE() << Recognizer(papers_example(), text).algorithm();
    } catch (const AlgorithmError& error) {
      EXPECT_NE(std::string_view(error.what()).find(rule), std::string_view::npos) << error.what();
    }
  }
  EXPECT_THROW(Recognizer(Automaton::from_pattern("a{16}"), "shuffle"), AlgorithmError);
  EXPECT_EQ(Recognizer(papers_example(), "tb1:bound=50%").algorithm(), "tb1:bound=3,policy=direct");
}

TEST(StateOrder, IsLearnedSavedAndChecked) {
  const Automaton automaton = Automaton::from_pattern("ab*|c(de)*");
  const StateOrder order = StateOrder::learn(automaton, std::array<std::string_view, 1>{"cdeded"});
  const std::vector<u32> expected{2, 3, 0, 1};
  EXPECT_TRUE(std::ranges::equal(order.states(), expected));
  const Scratch files;
  order.save(files.path("order"));
  for (const std::string& path :
       {files.path("order"), std::string(STATELANE_FIXTURES "/version1.order")}) {
    EXPECT_TRUE(std::ranges::equal(StateOrder::load(automaton, path).states(), expected));
  }
  EXPECT_THROW(static_cast<void>(StateOrder::load(papers_example(), files.path("order"))),
               FormatError);
  EXPECT_THROW(Recognizer(papers_example(), "t2", order), Error);
  const std::string bytes = files.read("order");
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    std::string altered = bytes;
    altered[at] ^= 1;
    for (const std::string& bad : {altered, bytes.substr(0, at)}) {
      EXPECT_THROW(static_cast<void>(StateOrder::load(automaton, files.write("bad", bad))),
                   FormatError)
          << at;
    }
  }
}

TEST(Tune, RanksEachCandidate) {
  const std::string long_one(5000, 'a');
  const std::vector<std::string_view> sample{"abc", "", "cab", long_one, "", "b"};
  const auto timings = tune(papers_example(), sample, {.seconds_each = 0.001});
  EXPECT_EQ(timings.size(), usual_candidates(papers_example()).size());
  EXPECT_TRUE(std::ranges::is_sorted(timings, std::greater(), &Timing::symbols_per_second));
  EXPECT_GT(timings.back().symbols_per_second, 0);
}

}  // namespace
}  // namespace statelane::test
