// The shortcuts over input of another kind than the rules: each must find what lies at its edges.
#include "scan/harness.h"

namespace statelane::test {
namespace {

std::string drawn(Random& random, std::string_view alphabet, std::size_t size) {
  std::string text(size, ' ');
  for (char& byte : text) byte = random.pick(alphabet);
  return text;
}

std::string all_bytes() {
  std::string bytes(256, ' ');
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(i);
  return bytes;
}

Trial words_over(std::string_view alphabet, std::size_t count, Random& random) {
  Trial trial{.tuning = {.filter = count > 4 ? Tuning::Filter::grams : Tuning::Filter::automatic,
                         .instruction_set = random.pick(scan::instruction_sets())}};
  const std::string stem = count > 4 ? "" : "q\x01";
  for (std::size_t i = 0; i < count; ++i) {
    trial.patterns.emplace_back(stem + drawn(random, "acgtACnz", random.skewed(5, 20)),
                                random.one_in(4) ? Flags::caseless : Flags::none);
  }
  for (const std::size_t size : {40, 700, 3000, 3000, 6000}) {
    std::string input = drawn(random, alphabet, size);
    for (std::size_t left = random.skewed(0, 3); left > 0; --left) {
      const std::string& word = random.pick(trial.patterns).text;
      const std::size_t last = size - word.size();
      const std::size_t near_edge = less_or_zero(random.below(size) / 64 * 64, random.below(20));
      input.replace(random.one_in(3) ? last : std::min(last, near_edge), word.size(), word);
    }
    trial.inputs.push_back(std::move(input));
  }
  return trial;
}

TEST(ForeignInput, WordsAreFoundAmongBytesThatAreSkipped) {
  Random random(41);
  for (const std::string& alphabet : {std::string("ACGT\n"), all_bytes(), std::string(1, '\0')}) {
    for (const std::size_t count : {1, 1, 1, 2, 3, 6, 6, 12, 12}) {
      Trial trial = words_over(alphabet, count, random);
      trial.mode = random.one_in(3) ? Mode::stream : Mode::block;
      ASSERT_TRUE(agrees_with_reference(trial));
    }
  }
}

TEST(ForeignInput, SweepsAndFloodsMeetInARunOfOneByte) {
  Trial trial{.patterns = {"a[^b]*c?", R"(\0{3})", R"([\0x]{2}y?)", "x?y|[ab]"},
              .inputs = {"a" + std::string(1500, '\0') + "y", std::string(900, '\0')}};
  for (const Tuning::Verify confirm : {Tuning::Verify::automatic, Tuning::Verify::bitmaps}) {
    trial.tuning.verify = confirm;
    EXPECT_TRUE(agrees_with_reference(trial));
  }
}

}  // namespace
}  // namespace statelane::test
