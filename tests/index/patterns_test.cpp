#include "find/patterns.h"

#include <tuple>

#include "collection.h"
#include "statelane/finder.h"
#include "support/generator.h"

namespace statelane::test {
namespace {

// A document, a start, an end, a rule and a distance.
using Row = std::tuple<u64, u64, u64, u32, u32>;

struct Rows final : find::PatternListener {
  Next found(const find::PatternMatch& match, find::DocumentText& text) override {
    rows.emplace_back(text.hit_at(0).document, match.span.start, match.span.end, match.rule,
                      match.distance.value_or(0));
    return Next::proceed;
  }
  [[nodiscard]] bool can_skip(u64 /*document*/) const override { return false; }
  void must_scan(u32 /*rule*/, u64 /*bytes*/) override { scanned = true; }
  void limited(u32 /*rule*/, u64 /*document*/) override { reached_limit = true; }

  std::vector<Row> rows;
  bool scanned = false;
  bool reached_limit = false;
};

Rows through_index(const Collection& collection, const std::vector<Pattern>& patterns) {
  std::vector<Pattern> locators;
  for (const Pattern& pattern : patterns) {
    Pattern& locator = locators.emplace_back(scan::locator(pattern, u32(locators.size())));
    if (!Database::compile({locator}).can_stream()) locator.flags |= Flags::prefilter;
  }
  const rules::RuleSet rules(Database::compile(locators, {.streams = true}), patterns);
  Rows answer;
  find::find_patterns(indexing::Shards(collection.output(), 10'000), rules, std::nullopt, answer);
  std::ranges::sort(answer.rows);
  return answer;
}

std::vector<Row> by_finder(const Collection& collection, const std::vector<Pattern>& patterns) {
  std::vector<Row> rows;
  Finder finder(Database::compile(patterns));
  for (u64 document = 0; document < collection.texts.size(); ++document) {
    finder.find(collection.texts[document], [&](const Found& found) {
      rows.emplace_back(document, found.start(), found.end(), found.index(), found.distance());
    });
  }
  std::ranges::sort(rows);
  return rows;
}

// Returns whether the index narrowed the search, and something was found.
bool check_patterns(Generator& generator, const std::vector<Pattern>& patterns,
                    const std::vector<std::string>& texts) {
  Random& random = generator.random();
  Collection collection(texts);
  collection.build({.layout = random.one_in(3) ? IndexLayout::small : IndexLayout::fast,
                    .threads = 1,
                    .shard_bytes = random.one_in(2) ? 0 : random.between(100, 700)});
  // The text must then come from the index.
  if (random.one_in(2)) std::filesystem::remove(collection.paths[0]);
  const Rows answer = through_index(collection, patterns);
  if (answer.reached_limit) return false;
  std::string described;
  for (const Pattern& pattern : patterns) described += describe(pattern) + '\n';
  EXPECT_EQ(answer.rows, by_finder(collection, patterns)) << described;
  return !answer.scanned && !answer.rows.empty();
}

TEST(IndexPatterns, EqualAFinderOnRandomPatterns) {
  int narrowed = 0;
  for (const u64 seed : seeds(400)) {
    SCOPED_TRACE(seed);
    Generator generator(seed, {.block_only = seed % 4 == 0});
    const std::vector<Pattern> patterns = generator.patterns(generator.random().skewed(1, 4));
    narrowed += check_patterns(generator, patterns,
                               {generator.input(patterns, 900), "", generator.input(patterns, 60)});
  }
  EXPECT_GT(narrowed, 80);
}

TEST(IndexPatterns, EqualAFinderWithErrors) {
  int narrowed = 0;
  for (const u64 seed : seeds(200)) {
    SCOPED_TRACE(seed);
    Generator generator(seed, {.report_options = false});
    Random& random = generator.random();
    std::vector<Pattern> patterns = seed % 2 == 0 ? generator.strings(2, 6) : generator.patterns(1);
    std::string text = generator.input(patterns, 900);
    for (char& byte : text) byte = random.one_in(12) ? random.pick(text) : byte;
    for (Pattern& pattern : patterns)
      (random.one_in(3) ? pattern.hamming_distance : pattern.edit_distance) = random.between(1, 2);
    bool refused = false;
    (void)Database::compile(patterns, {.on_error = [&](const PatternError&) { refused = true; }});
    if (!refused) narrowed += check_patterns(generator, patterns, {text});
  }
  EXPECT_GT(narrowed, 30);
}

TEST(IndexPatterns, FollowMatchesThatAreLongerThanAShard) {
  const std::string filler(70'000, 'x');
  Collection collection({"begin" + filler + "end\n" + filler + "!key", filler + "end"});
  collection.build({.shard_bytes = 30'000});
  for (const char* pattern :
       {"begin.*end", "x+end", "(?<=x{300}!)key\\z", "^x*?end", "beginx(?=x*end)"}) {
    const Rows answer = through_index(collection, {pattern});
    EXPECT_FALSE(answer.scanned) << pattern;
    EXPECT_FALSE(answer.rows.empty()) << pattern;
    EXPECT_EQ(answer.rows, by_finder(collection, {pattern})) << pattern;
  }
}

}  // namespace
}  // namespace statelane::test
