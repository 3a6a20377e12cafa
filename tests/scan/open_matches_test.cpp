// Streams whose matches stay open for longer than the history, and scanners that share plans.
#include <thread>

#include "scan/harness.h"

namespace statelane::test {
namespace {

std::string long_part(Random& random) {
  const std::string count = std::to_string(random.between(20, 70));
  const std::string some = random.pick({"[^=]", ".", "[ab ]", "\\w", "(?:ab|b| )", "(?:a|[b ]b?)"});
  const std::vector<std::string> counts{"*", "+", "{" + count + "}", "{3," + count + "}",
                                        "{" + count + ",}"};
  return some + random.pick(counts);
}

// Rules that begin alike, and whose rare strings come late.
Trial prefixed_trial(u64 seed, Mode mode) {
  Random random(seed);
  const std::vector<std::string> words{"=key", "=keys", "xyzzy", "plugh!", "Q"};
  std::vector<std::string> prefixes;
  for (std::size_t count = random.between(1, 3); count > 0; --count) {
    prefixes.push_back(random.pick({"", " ", "ab", "^", "\\b", "xyz", "(?<=b)"}) +
                       long_part(random) + (random.one_in(3) ? "b" + long_part(random) : ""));
  }
  Trial trial{{}, {}, random.one_in(2) ? Tuning{} : random_tuning(random), mode, seed};
  for (std::size_t count = random.between(1, 8); count > 0; --count) {
    const std::string word = random.pick(words);
    trial.patterns.emplace_back(
        random.pick(prefixes) + (random.one_in(4) ? "(?:" + word + "|zork)" : word) +
            (random.one_in(2) ? long_part(random) + random.pick(words) : "") +
            random.pick({"", "", "\\b", "$", "(?!a)"}),
        flags_of(random.pick({"", "", "s", "f", "sf", "b", "u"})));
  }
  std::string& input = trial.inputs.emplace_back();
  const std::size_t rarity = random.between(8, 120);
  while (input.size() < 900) {
    input += random.one_in(rarity) ? random.pick(words) + random.pick({"", "", "\n", "zork", "xyz"})
                                   : std::string(random.pick({"a", "b", "ab", " "}));
  }
  return trial;
}

TEST(OpenMatches, OfRulesThatBeginAlike) {
  constexpr std::array kModes{Mode::stream, Mode::stream, Mode::restless_stream, Mode::joined,
                              Mode::block};
  for (const u64 seed : seeds(500))
    ASSERT_TRUE(agrees_with_reference(prefixed_trial(seed, kModes.at(seed % 5))))
        << "seed " << seed;
}

TEST(OpenMatches, ThatManyRulesShareAreStoredOnce) {
  std::vector<Pattern> patterns;
  patterns.reserve(1000);
  for (int i = 0; i < 1000; ++i) patterns.emplace_back(" [^=]+=WORD" + std::to_string(i) + " +x");
  Scanner scanner(Database::compile(patterns, {.streams = true}));
  Stream stream(scanner.database());
  const std::size_t fresh = stream.memory();
  for (int i = 0; i < 4; ++i)
    EXPECT_EQ(write_piece(scanner, stream, std::string(500, ' ')), Matches{});
  EXPECT_LT(stream.memory(), fresh + 64);
  Stream stored = Stream::expand(scanner.database(), stream.compress());
  for (Stream* each : {&stream, &stored})
    EXPECT_EQ(write_piece(scanner, *each, "=WORD77 x"), (Matches{{77, 0, 2009}}));
}

TEST(SharedPlans, ASecondScannerDoesNotPlanAgain) {
  const Database database = Database::compile({"needle", "a[0-9]+b"});
  Scanner first(database);
  Scanner second(database);
  Scanner other(Database::compile({"needle", "a[0-9]+b"}));
  EXPECT_EQ(Access::engine(first).plan(), Access::engine(second).plan());
  EXPECT_NE(Access::engine(first).plan(), Access::engine(other).plan());
}

TEST(SharedPlans, OneScannerTakesWhatAnotherHasLearned) {
  const Database database = Database::compile({"needle", "a[0-9]+b"});
  Scanner learner = Access::scanner(database, {.learn_eagerly = true, .share_plans = true});
  Scanner follower(database);
  Scanner fixed(database, {.learn = false});
  const u64 first = Access::engine(fixed).plan();
  for (int i = 0; i < 1000 && Access::engine(learner).plan() == first; ++i)
    (void)scan_block(learner, "a1 a2 a3b");
  for (Scanner* scanner : {&follower, &fixed})
    EXPECT_EQ(scan_block(*scanner, "a3b"), (Matches{{1, 0, 3}}));
  EXPECT_NE(Access::engine(follower).plan(), first);
  EXPECT_EQ(Access::engine(follower).plan(), Access::engine(learner).plan());
  EXPECT_EQ(Access::engine(fixed).plan(), first);
}

TEST(SharedPlans, ThreadsThatReplaceThePlanAllTheTimeFindAllMatches) {
  for (const u64 seed : seeds(20)) {
    const Trial trial = prefixed_trial(seed, Mode::stream);
    const Database database = Database::compile(trial.patterns);
    const Matches expected = Reference(trial.patterns).matches(trial.inputs.front());
    const auto scan = [&](bool eagerly) {
      Scanner scanner = Access::scanner(database, {.learn_eagerly = eagerly, .share_plans = true});
      EXPECT_EQ(scan_block(scanner, trial.inputs.front()), expected) << "seed " << seed;
      EXPECT_EQ(scan_stream(scanner, cut_evenly(trial.inputs.front(), 40)), expected)
          << "seed " << seed;
    };
    const std::array threads{std::jthread(scan, true), std::jthread(scan, true),
                             std::jthread(scan, false)};
  }
}

}  // namespace
}  // namespace statelane::test
