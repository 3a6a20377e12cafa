// Scanning with errors, against the slow judge and the textbook's table.
#include "scan/harness.h"
#include "support/distances.h"
#include "support/errors.h"

namespace statelane::test {
namespace {

constexpr std::array kEveryMode{Mode::block, Mode::vectored, Mode::stream, Mode::restless_stream,
                                Mode::joined};

Pattern within(Pattern pattern, u32 distance, bool edits) {
  (edits ? pattern.edit_distance : pattern.hamming_distance) = distance;
  return pattern;
}

std::vector<u64> ends_within(const Pattern& pattern, std::string_view input) {
  Scanner scanner(Database::compile({pattern}));
  std::vector<u64> ends;
  for (const Match& match : scan_block(scanner, input)) ends.push_back(match.end);
  return ends;
}

std::string refusal_of(const Pattern& pattern) {
  try {
    static_cast<void>(Database::compile({pattern}));
  } catch (const PatternError& error) {
    return error.what();
  }
  return "";
}

TEST(Approximate, RandomPatternsInEveryMode) {
  for (const u64 seed : seeds(120)) {
    Generator generator(seed);
    Random& random = generator.random();
    Trial trial{approximate_patterns(generator, random.skewed(1, 6))};
    for (int i = 0; i < 2; ++i) {
      const std::string input = generator.input(trial.patterns, random.skewed(0, 400));
      trial.inputs.push_back(with_errors(input, input.size() / 12, true, random));
    }
    trial.tuning = random_tuning(random);
    trial.mode = random.pick(kEveryMode);
    trial.cut_seed = seed;
    trial.sampled = random.one_in(4);
    ASSERT_TRUE(agrees_with_reference(trial)) << "seed " << seed;
  }
}

TEST(Approximate, LongMatchesCrossWindowsAndWrites) {
  for (const u64 seed : seeds(40)) {
    Random random(seed);
    const char* const text =
        random.pick({"begin[a-z ]*end", "(?s)begin.*end$", "\\bbeg(?:in )+end\\b",
                     "(*UTF)b\xc3\xa9gin[^x]{0,300}end"});
    std::string input;
    while (input.size() < 700) {
      input += random.pick({"begin ", "b\xc3\xa9gin", "bgin", "end", " emd ", "X", "\n"});
      for (std::size_t i = random.skewed(0, 120); i > 0; --i) input += "in ";
    }
    const Flags flags = random.one_in(2) ? Flags::starts : Flags::none;
    ASSERT_TRUE(agrees_with_reference({{within({text, flags}, 1, random.one_in(2)), "d$"},
                                       {input + "end"},
                                       random_tuning(random),
                                       random.pick(kEveryMode),
                                       seed}));
  }
}

TEST(Approximate, StringsAroundWordSizesEqualTheTable) {
  for (const u64 seed : seeds(70)) {
    Random random(seed);
    const std::size_t size = std::array{8, 20, 63, 64, 65, 128, 129}.at(seed % 7);
    const bool edits = random.one_in(2);
    const auto distance = static_cast<u32>(random.skewed(1, size / 2));
    const std::string word = random_string("ACGT", size, random);
    std::string text;
    for (const std::size_t length = seed % 10 == 0 ? 40000 : 2000; text.size() < length;) {
      text += with_errors(word, random.below(2 * distance), edits, random);
      text += random_string(random.one_in(9) ? "A" : "ACGT", random.skewed(0, 2000), random);
    }
    const std::vector<u32> row = table_of_distances(word, text, edits, true);
    Matches expected;
    for (u64 end = 0; end < row.size(); ++end) {
      if (row[end] <= distance) expected.push_back({0, 0, end});
    }
    const Database database = Database::compile({within({word}, distance, edits)});
    std::vector<Tuning> tunings{{}, {.filter = Tuning::Filter::grams}, random_tuning(random)};
    for (const std::string_view set : scan::instruction_sets()) {
      tunings.push_back({.verify = Tuning::Verify::bitmaps, .instruction_set = set});
    }
    for (const Tuning& tuning : tunings) {
      SCOPED_TRACE("seed " + std::to_string(seed) + " " + describe(tuning));
      Scanner scanner = Access::scanner(database, tuning);
      ASSERT_EQ(scan_block(scanner, text), expected);
      ASSERT_EQ(scan_stream(scanner, cut_evenly(text, random.between(100, 9000))), expected);
    }
  }
}

TEST(Approximate, ManyStringsWithClasses) {
  Random random(1);
  std::vector<Pattern> patterns;
  std::string text;
  for (int i = 0; i < 28; ++i) {
    std::string word = random_string("ACGT", 20, random);
    text +=
        with_errors(word, random.below(4), i % 4 == 0, random) + random_string("acgtN", 5, random);
    word.replace(random.below(20), 1, random.pick({"[AG]", "[CT]", "[ACGT]", "."}));
    patterns.push_back(within({word, Flags::caseless | Flags::starts}, 2, i % 4 == 0));
  }
  EXPECT_TRUE(agrees_with_reference({patterns, {text}}));
  EXPECT_TRUE(agrees_with_reference({patterns, {text}, {.learn_eagerly = true}, Mode::joined}));
}

TEST(Approximate, ErrorsMayLieInARepeat) {
  EXPECT_EQ(ends_within(within("tta+tt", 2, false), "ttaabaat"), (std::vector<u64>{5, 6, 8}));
}

TEST(Approximate, ErrorsCountCharactersInUtf8Patterns) {
  EXPECT_EQ(ends_within(within({"naive", Flags::utf8}, 1, false), "naïve"), std::vector<u64>{6});
  EXPECT_EQ(ends_within(within("naive", 1, true), "naïve"), std::vector<u64>{});
  EXPECT_EQ(ends_within(within({"naive", Flags::utf8}, 1, true), "na\xefve"), std::vector<u64>{});
}

TEST(Approximate, ASavedDatabaseKeepsTheDistances) {
  const Database saved = Database::compile({within("hello", 2, true), within("world", 1, false)});
  const Database loaded = Database::from_bytes(saved.bytes());
  EXPECT_EQ(loaded.pattern(0).edit_distance, 2U);
  EXPECT_EQ(loaded.pattern(1).edit_distance, 0U);
  EXPECT_EQ(loaded.pattern(1).hamming_distance, 1U);
  Scanner scanner(loaded);
  EXPECT_EQ(scan_block(scanner, "wurld hlo"), (Matches{{1, 0, 5}, {0, 0, 9}}));
}

TEST(Approximate, RefusalsNameTheCause) {
  EXPECT_EQ(
      refusal_of(within("abc|de+", 2, true)),
      "at a distance of 2 everything matches, since the pattern's shortest match has 2 bytes");
  EXPECT_NE(refusal_of(within({"éé", Flags::utf8}, 2, false)).find("2 characters"),
            std::string::npos);
  EXPECT_EQ(refusal_of(within("(abc)\\1", 1, true)),
            "a back-reference cannot be matched with errors");
  EXPECT_EQ(refusal_of(within(within("abc", 1, true), 1, false)),
            "edit_distance and hamming_distance exclude each other");
  EXPECT_EQ(refusal_of(within({std::string(2000, 'a')}, 1000, true)), "");
  EXPECT_EQ(refusal_of(within({std::string(2000, 'a')}, 1001, true)), "the distance is above 1000");
  EXPECT_EQ(refusal_of(within({std::string(16384, 'a')}, 511, true)), "");
  EXPECT_EQ(refusal_of(within({std::string(16385, 'a')}, 511, true)),
            "with its errors, the pattern has more than 8388608 states");
}

}  // namespace
}  // namespace statelane::test
