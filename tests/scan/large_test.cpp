// Inputs too long for the reference matcher. The bit-parallel NFA and the thread list, which the
// other tests check against it, are the judges here.
#include "scan/harness.h"

namespace statelane::test {
namespace {

// Stretches of different kinds, so that rules fall back, recover, and are planned again.
std::string uneven_input(Generator& generator, const std::vector<Pattern>& patterns) {
  Random& random = generator.random();
  std::string input;
  while (input.size() < 150'000) {
    const std::string piece = generator.input(patterns, random.skewed(1, 400));
    if (random.one_in(4)) input.append(random.skewed(20, 40'000), '#');
    if (random.one_in(4) && !piece.empty()) input.append(random.skewed(20, 3000), piece.front());
    for (std::size_t copies = random.skewed(1, 20); copies > 0; --copies) input += piece;
  }
  return input;
}

TEST(LargeInputs, EveryMethodAgreesWithTheNfa) {
  for (const u64 seed : seeds(12)) {
    Generator generator(seed);
    const auto patterns = generator.patterns(4);
    const std::string input = uneven_input(generator, patterns);
    const Database database = Database::compile(patterns);
    Scanner judge = Access::scanner(database, {.verify = Tuning::Verify::nfa});
    const Matches expected = scan_block(judge, input);
    for (const Tuning& tuning :
         {Tuning{}, Tuning{.learn_eagerly = true}, Tuning{.verify = Tuning::Verify::bitmaps}}) {
      Scanner scanner = Access::scanner(database, tuning);
      ASSERT_TRUE(scan_block(scanner, input) == expected) << seed << describe(tuning);
      ASSERT_TRUE(scan_stream(scanner, cut_evenly(input, 1 + seed % 12 * 1700 + 700)) == expected)
          << seed << describe(tuning);
    }
  }
}

TEST(LargeInputs, ARuleAnchoredAtTheEndSurvivesGivingUp) {
  const std::string input = std::string(5'000'000, '-') + "foo bar";
  Scanner scanner(Database::compile({"(?s)foo.*[a-z]{3}$", "(?s)foo.*bar$", "(?s)(?:--)*foo.*$"}));
  const u64 end = input.size();
  EXPECT_EQ(scan_block(scanner, input), (Matches{{0, 0, end}, {1, 0, end}, {2, 0, end}}));
}

TEST(LargeInputs, ALongBoundedLookAheadIsNotRunFromEveryOffset) {
  const std::string input = std::string(300'000, 'a') + "b";
  Scanner scanner(Database::compile({"a(?=[^b]{0,60000}b)"}));
  const Matches found = scan_block(scanner, input);
  ASSERT_EQ(found.size(), 60'001U);
  EXPECT_EQ(found.front().end, 240'000U);
  EXPECT_EQ(found.back().end, 300'000U);
}

TEST(LargeInputs, ScratchThatOneInputBlewUpIsGivenBack) {
  Scanner scanner(Database::compile(std::vector<Pattern>(200, "aa")));
  std::size_t count = 0;
  scanner.scan(std::string(500'000, '-') + std::string(20'000, 'a'),
               [&](const Match&) { ++count; });
  EXPECT_EQ(count, 200U * 19'999);
  scanner.scan("", [](const Match&) {});
  EXPECT_LT(scanner.memory(), std::size_t{12} << 20);
}

}  // namespace
}  // namespace statelane::test
