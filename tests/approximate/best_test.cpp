// The best of overlapping matches: from a Finder, from a search in parts, and from the command.
#include <edlib.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "cli/shell.h"
#include "rules/compile.h"
#include "search/search.h"
#include "statelane/search/searcher.h"
#include "statelane/statelane.h"
#include "support/distances.h"
#include "support/errors.h"
#include "support/shared.h"

namespace statelane::test {
namespace {

using SlicesByRule = std::map<std::size_t, std::vector<Slice>>;

SlicesByRule found_by_finder(const std::vector<Pattern>& patterns, std::string_view input) {
  SlicesByRule all;
  Finder(Database::compile(patterns)).find(input, [&](const Found& found) {
    all[found.index()].push_back({found.start(), found.end(), found.distance()});
  });
  return all;
}

struct SliceOutput final : SearchOutput {
  struct Slices final : Buffer {
    explicit Slices(SliceOutput& given) : output(given) {}

    void begin(const Finding::Place& /*place*/) override {}
    void add(std::span<const Finding> findings) override {
      waiting.insert(waiting.end(), findings.begin(), findings.end());
    }
    Next flush() override {
      for (const Finding& found : std::exchange(waiting, {})) {
        const u64 start = found.start.value();
        EXPECT_LE(std::exchange(output.last_start, start), start);
        output.all[found.rule].push_back({start, found.end.value(), found.distance.value()});
      }
      return Next::proceed;
    }

    SliceOutput& output;
    std::vector<Finding> waiting;
  };

  std::unique_ptr<Buffer> buffer() override { return std::make_unique<Slices>(*this); }
  void trouble(const std::string& message) override { ADD_FAILURE() << message; }
  void warning(const std::string& message) override { ADD_FAILURE() << message; }

  SlicesByRule all;
  u64 last_start = 0;
};

SlicesByRule found_by_search(const std::vector<Pattern>& patterns, std::string_view input,
                             const search::Options& options) {
  rules::RuleList list;
  const u32 source = list.add_source({"test", "", true});
  for (const Pattern& pattern : patterns) list.add(pattern, {source});
  const rules::Rulebook book(*rules::compile_to_search(list));
  SliceOutput output;
  static_cast<void>(search::Search(book, options).run({{.bytes = input}}, output));
  return output.all;
}

TEST(BestMatches, EqualTheJudgesWhateverThePartsAndThreads) {
  for (const u64 seed : seeds(60)) {
    Generator generator(seed);
    Random& random = generator.random();
    std::vector<Pattern> patterns;
    for (std::size_t left = random.between(1, 3); left > 0; --left) {
      patterns.push_back(approximate_patterns(generator, 1).front());
      patterns.back().name = std::to_string(left);
    }
    const std::string input = with_errors(generator.input(patterns, 200), 15, true, random);
    SlicesByRule expected;
    std::string listing = "seed " + std::to_string(seed) + ": " + testing::PrintToString(input);
    for (std::size_t rule = 0; rule < patterns.size(); ++rule) {
      for (const Slice& slice : best_slices(patterns[rule], input)) expected[rule].push_back(slice);
      listing += '\n' + describe(patterns[rule]);
    }
    ASSERT_EQ(found_by_finder(patterns, input), expected) << listing;
    for (const std::size_t chunk_size : {1, 7, 64}) {
      const search::Options options{.format = inputs::Format::raw,
                                    .threads = static_cast<unsigned>(random.between(1, 3)),
                                    .chunk_size = chunk_size};
      ASSERT_EQ(found_by_search(patterns, input, options), expected)
          << chunk_size << ' ' << listing;
    }
  }
}

TEST(BestMatches, HaveTheDistancesAndEndsOfEdlib) {
  SKIP_WITHOUT_SHARED("data/corpus/dna/ecoli.fna");
  std::string genome;
  std::ifstream file(shared_path("data/corpus/dna/ecoli.fna"));
  for (std::string line; genome.size() < 300'000 && std::getline(file, line);) {
    if (!line.starts_with('>')) genome += line;
  }
  for (const u64 seed : seeds(40)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::size_t size = random.skewed(20, 500);
    const auto errors = static_cast<u32>(size / 10);
    Pattern read(
        with_errors(genome.substr(random.below(genome.size() - size), size), errors, true, random));
    const EdlibAlignResult aligned =
        edlibAlign(read.text.data(), static_cast<int>(read.text.size()), genome.data(),
                   static_cast<int>(genome.size()),
                   edlibNewAlignConfig(-1, EDLIB_MODE_HW, EDLIB_TASK_DISTANCE, nullptr, 0));
    const auto least = static_cast<u32>(aligned.editDistance);
    std::vector<u64> expected;
    for (const int last : std::span(aligned.endLocations, aligned.numLocations))
      expected.push_back(last + 1);
    edlibFreeAlignResult(aligned);

    read.edit_distance = errors;
    const Slice best =
        std::ranges::min(found_by_finder({read}, genome).at(0), {}, &Slice::distance);
    EXPECT_EQ(best.distance, least);
    EXPECT_TRUE(std::ranges::binary_search(expected, best.end));
    read.edit_distance = least;
    std::vector<u64> ends;
    Scanner(Database::compile({read})).scan(genome, [&](const Match& match) {
      ends.push_back(match.end);
    });
    EXPECT_EQ(ends, expected);
  }
}

TEST(BestMatches, RereadingHasALimit) {
  Pattern pattern("hello|h.*farewell", Flags::dot_all);
  pattern.hamming_distance = 1;
  std::string input;
  while (input.size() < 30'000) input += "hello ";
  EXPECT_THROW(static_cast<void>(found_by_finder({pattern}, input)), LimitError);
}

TEST(BestMatches, ComeWithTheirDistanceFromASearcher) {
  std::vector<std::pair<std::string, std::optional<u32>>> found;
  Searcher(Rules::parse("colour", {.errors = 1}))
      .search_bytes("color colour", [&](const Result& result) {
        found.emplace_back(result.text, result.distance);
      });
  EXPECT_EQ(found, (decltype(found){{"color", 1}, {"colour", 0}}));
  EXPECT_THROW(static_cast<void>(Rules::parse("colour", {.errors = 1, .mismatches = 1})), Error);
}

using ScanWithErrors = Shell;

TEST_F(ScanWithErrors, PrintsTheBestMatchesAndTheirDistances) {
  files.write("text", "hellohello, helo\r\nhel\r\nlo jello\n");
  EXPECT_EQ(run("statelane scan --errors 1 -e hello text"),
            prints("text:1:1: hello: hello (distance 0)\ntext:1:6: hello: hello (distance 0)\n"
                   "text:1:13: hello: helo (distance 1)\ntext:3:4: hello: jello (distance 1)\n"));
  EXPECT_EQ(run("statelane scan --mismatches 1 -w --json -e hello text"),
            prints(R"({"path":"text","rule":"hello","start":26,"end":31,"line":3,"column":4,)"
                   R"("text":"jello","distance":1})"
                   "\n"));
  EXPECT_EQ(run("statelane scan --errors 1 -c -i -e 'HEL+O' text"), prints("HEL+O\t5\n"));
  EXPECT_EQ(run("echo 'Привет' | statelane scan --mismatches 1 -c -e 'Превет'"),
            prints("Превет\t1\n"));
}

TEST_F(ScanWithErrors, TakesDistancesFromListsAndDatabases) {
  files.write("rules", "1:/hello/{edit_distance=1}\n2:/world/{hamming_distance=2}\n3:/helo/\n");
  files.write("text", "helo wurlt");
  const Outcome expected = prints(
      "text:1:1: 1: helo (distance 1)\ntext:1:1: 3: helo\ntext:1:6: 2: wurlt (distance 2)\n");
  EXPECT_EQ(run("statelane scan -f rules text"), expected);
  EXPECT_EQ(run("statelane compile -f rules -o db 2>/dev/null; statelane scan -d db text"),
            expected);
  EXPECT_TRUE(refuses("statelane scan --errors 1 -d db text", "when it is compiled"));
}

TEST_F(ScanWithErrors, RefusesWhatMakesNoSense) {
  EXPECT_TRUE(refuses("statelane scan --errors 3 -e abc", "everything matches"));
  EXPECT_TRUE(refuses("statelane scan --errors 1 --mismatches 1 -e abc", "--mismatches"));
  EXPECT_TRUE(refuses("statelane scan --errors 1001 -e abc", "1000"));
  EXPECT_TRUE(refuses("statelane scan --errors 1 -e '(abc)\\1'", "back-reference"));
}

TEST_F(ScanWithErrors, SimulationsAreRecognizers) {
  for (const std::string name : {"sets", "bits", "dp"}) {
    EXPECT_EQ(
        run("printf 'color\\nkolor\\nkoler\\n' | statelane recognize -e 'colou?r' --algorithm " +
            name + ":errors=1"),
        prints("accept\naccept\nreject\n"));
  }
}

}  // namespace
}  // namespace statelane::test
