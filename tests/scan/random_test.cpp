// Random pattern sets against the reference matcher.
#include <algorithm>

#include "scan/harness.h"
#include "support/oracle.h"

namespace statelane::test {
namespace {

Trial trial_of(Generator& generator, std::vector<Pattern> patterns, Mode mode, std::size_t size) {
  Random& random = generator.random();
  Trial trial{std::move(patterns), {}, random_tuning(random), mode, random.below(1'000'000),
              random.one_in(8)};
  for (const std::size_t most : {size, size / 4, std::size_t{12}}) {
    trial.inputs.push_back(generator.input(trial.patterns, random.between(0, most)));
  }
  return trial;
}

Trial small_trial(u64 seed, Mode mode, const Features& features = {}, std::size_t size = 400) {
  Generator generator(seed, features);
  return trial_of(generator, generator.patterns(generator.random().skewed(1, 12)), mode, size);
}

TEST(RandomSets, EachFilterWithEachVerifyMethod) {
  for (const u64 seed : seeds(800)) {
    Trial trial = small_trial(seed, Mode::block);
    trial.tuning.filter = kFilters.at(seed % kFilters.size());
    trial.tuning.verify = kVerifies.at(seed / kFilters.size() % kVerifies.size());
    ASSERT_TRUE(agrees_with_reference(trial)) << "seed " << seed;
  }
}

TEST(RandomSets, PatternsThatOnlyBlocksAllow) {
  for (const u64 seed : seeds(300)) {
    const Mode mode = seed % 4 == 0 ? Mode::vectored : Mode::block;
    const Features features{.block_only = true};
    ASSERT_TRUE(agrees_with_reference(small_trial(seed, mode, features, 40))) << "seed " << seed;
  }
}

// Shapes that no sensible pattern has: empty groups and classes, {0}, repeated look-around.
Pattern odd_pattern(Random& random) {
  for (;;) {
    Pattern pattern("", flags_of(random.pick({"", "b", "ib", "u", "ub", "iupb", "mcb", "sf"})));
    for (std::size_t n = random.between(1, 9); n > 0; --n) {
      pattern.text += random.pick({"a",    "b",     "abc",       "k",     "é",   "\\n", "\\r",
                                   ".",    "\\W",   "[^\\s\\S]", "\\R",   "\\X", "\\1", "|",
                                   "|",    ")",     ")",         ")",     "(b",  "(?:", "(?|",
                                   "(?=",  "(?!",   "(?<=",      "(?<!",  "(?>", "()",  "(a)",
                                   "(?!)", "(?=a)", "(?<=a)",    "^",     "$",   "\\b", "\\B",
                                   "\\z",  "\\G",   "\\K",       "*",     "+",   "?",   "*?",
                                   "++",   "{0}",   "{2}",       "{0,2}", "{2,}"});
    }
    if (pcre2_accepts(pattern)) return pattern;
  }
}

TEST(RandomSets, OddPatterns) {
  for (const u64 seed : seeds(2000)) {
    Generator generator(seed);
    const Pattern pattern = odd_pattern(generator.random());
    const Mode mode = Database::compile({pattern}).can_stream() ? Mode::stream : Mode::block;
    const Trial trial = trial_of(generator, {pattern}, seed % 2 == 0 ? mode : Mode::block, 24);
    ASSERT_TRUE(agrees_with_reference(trial)) << "seed " << seed;
  }
}

class RandomPieces : public testing::TestWithParam<Mode> {};

TEST_P(RandomPieces, GiveTheMatchesOfOneBlock) {
  for (const u64 seed : seeds(250)) {
    const u64 own_seed = seed + (static_cast<u64>(GetParam()) << 32);
    ASSERT_TRUE(agrees_with_reference(small_trial(own_seed, GetParam()))) << "seed " << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(Modes, RandomPieces,
                         testing::Values(Mode::vectored, Mode::stream, Mode::restless_stream,
                                         Mode::joined));

TEST(RandomSets, ManyStrings) {
  for (const u64 seed : seeds(24)) {
    Generator generator(seed);
    Random& random = generator.random();
    const std::size_t count = random.pick(std::array{20, 70, 300, 300, 2000});
    auto patterns = generator.strings(count, random.pick(std::array{1, 3, 4, 5, 7, 8, 12}));
    const Mode mode = seed % 3 == 0 ? Mode::stream : Mode::block;
    ASSERT_TRUE(agrees_with_reference(trial_of(generator, patterns, mode, 2000)))
        << "seed " << seed;
  }
}

TEST(RandomSets, ManyPatterns) {
  for (const u64 seed : seeds(10)) {
    Generator generator(seed);
    const Mode mode = seed % 3 == 0 ? Mode::restless_stream : Mode::block;
    ASSERT_TRUE(agrees_with_reference(trial_of(generator, generator.patterns(150), mode, 800)))
        << "seed " << seed;
  }
}

// Long enough for windows of the usual size, and for the scanner to learn by its own choice.
TEST(RandomSets, LongInputs) {
  for (const u64 seed : seeds(6)) {
    Generator generator(seed);
    const auto patterns = seed % 2 == 0 ? generator.patterns(3) : generator.strings(30, 3);
    Trial trial = trial_of(generator, patterns, seed % 3 == 0 ? Mode::stream : Mode::block, 200);
    trial.tuning.window = 0;
    trial.tuning.learn_eagerly = false;
    std::string& input = trial.inputs.front();
    while (input.size() < 80'000) input += generator.input(patterns, 500);
    ASSERT_TRUE(agrees_with_reference(trial)) << "seed " << seed;
  }
}

TEST(RandomSets, PrefilterStreamsAndMissesNothing) {
  for (const u64 seed : seeds(300)) {
    Generator generator(seed, {.block_only = true});
    Pattern pattern = generator.pattern();
    const std::string input = generator.input({pattern}, 40);
    const Matches certain = Reference({pattern}).matches(input);
    pattern.flags |= Flags::prefilter;
    Scanner scanner(Database::compile({pattern}, {.streams = true}));
    const Matches found = scan_stream(scanner, cut_randomly(input, generator.random()));
    ASSERT_TRUE(std::includes(found.begin(), found.end(), certain.begin(), certain.end()))
        << describe(pattern) << " on " << testing::PrintToString(input);
  }
}

}  // namespace
}  // namespace statelane::test
