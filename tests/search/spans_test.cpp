// Whatever the chunks and the threads, the matches are PCRE2's.

#include <gtest/gtest.h>

#include <algorithm>

#include "../rules/scratch.h"
#include "recorder.h"
#include "support/generator.h"
#include "support/reference.h"

namespace statelane::search {
namespace {

using test::Recorder;
using Patterns = std::vector<Pattern>;

struct Searched {
  Recorder recorder;
  Summary summary;
};

Searched run(const rules::RuleSet& rules, std::string_view input, Options options) {
  const test::Scratch scratch;
  Searched result;
  result.recorder.with_text = !options.all_ends;
  options.format = inputs::Format::raw;
  result.summary = run_search(rules, {scratch.write("input", input)}, options, result.recorder);
  return result;
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

std::string describe_all(const Patterns& patterns, const Options& options) {
  std::string text = "chunks of " + std::to_string(options.chunk_size) + ", threads " +
                     std::to_string(options.threads);
  for (const Pattern& pattern : patterns) text += '\n' + test::describe(pattern);
  return text;
}

// Shows where two long outputs part.
testing::AssertionResult same(std::string_view got, std::string_view expected) {
  if (got == expected) return testing::AssertionSuccess();
  const std::size_t at =
      std::mismatch(got.begin(), got.end(), expected.begin(), expected.end()).first - got.begin();
  const std::size_t from = at - std::min<std::size_t>(at, 60);
  return testing::AssertionFailure() << "got\n"
                                     << got.substr(from, 160) << "\nexpected\n"
                                     << expected.substr(from, 160);
}

void expect_pcre2(const Patterns& patterns, std::string_view input, Options options = {},
                  std::initializer_list<std::size_t> chunk_sizes = {1, 3, 64, 1000}) {
  const rules::RuleSet rules = test::rule_set(patterns);
  const std::string expected = test::expected_output(patterns, input, options.groups).value_or("");
  ASSERT_NE(expected, "");
  for (const std::size_t chunk_size : chunk_sizes) {
    options.chunk_size = chunk_size;
    for (options.threads = 1; options.threads <= 4; ++options.threads) {
      const Searched result = run(rules, input, options);
      ASSERT_TRUE(same(result.recorder.output, expected)) << describe_all(patterns, options);
      ASSERT_FALSE(result.summary.trouble) << result.recorder.troubles.front();
    }
  }
}

struct Case {
  Patterns patterns;
  std::string input;
  Options options;
};

// Inputs of more than 4 KiB are read by position, and smaller ones in sequence.
Case random_case(u64 seed, bool report_options) {
  test::Generator generator(seed, {.invalid_utf8 = false,
                                   .block_only = seed % 3 == 0,
                                   .own_flags = false,
                                   .report_options = report_options});
  test::Random& random = generator.random();
  Case result;
  result.patterns = seed % 4 == 0 ? generator.strings(random.between(1, 30), 1)
                                  : generator.patterns(random.between(1, 6));
  const bool large = random.one_in(10);
  result.input = generator.input(result.patterns, large ? 5000 : random.between(0, 300));
  result.options.chunk_size = large ? random.between(30, 900) : random.skewed(1, 200);
  result.options.threads = random.between(1, 4);
  return result;
}

TEST(Spans, OfRandomRulesArePcre2s) {
  std::size_t compared = 0;
  const std::vector<u64> seeds = test::seeds(300);
  for (const u64 seed : seeds) {
    Case sample = random_case(seed, false);
    sample.options.groups = seed % 5 == 0;
    const auto expected =
        test::expected_output(sample.patterns, sample.input, sample.options.groups);
    if (!expected) continue;
    SCOPED_TRACE("seed " + std::to_string(seed) + ", " +
                 describe_all(sample.patterns, sample.options));
    const rules::RuleSet rules = test::rule_set(sample.patterns);
    const Searched listed = run(rules, sample.input, sample.options);
    if (listed.summary.trouble) continue;
    ++compared;
    ASSERT_TRUE(same(listed.recorder.output, *expected));

    sample.options.groups = false;
    sample.options.goal = Goal::any;
    ASSERT_EQ(run(rules, sample.input, sample.options).summary.matched, !expected->empty());
  }
  EXPECT_GT(compared, seeds.size() * 9 / 10);
}

TEST(Overlaps, OfRandomRulesArePcre2sFromEveryStart) {
  std::size_t with_more = 0;
  const std::vector<u64> seeds = test::seeds(150);
  for (const u64 seed : seeds) {
    Case sample = random_case(seed, false);
    // There may be a long match at every offset.
    if (sample.input.size() > 1000) continue;
    sample.options.overlapping = true;
    const rules::RuleSet rules = test::rule_set(sample.patterns);
    const auto expected = test::expected_output(sample.patterns, sample.input, false, Overlap::all);
    const Searched listed = run(rules, sample.input, sample.options);
    if (!expected || listed.summary.trouble || rules.any().moves_start || rules.any().chained)
      continue;
    ASSERT_TRUE(same(listed.recorder.output, *expected))
        << seed << ", " << describe_all(sample.patterns, sample.options);
    with_more += expected != test::expected_output(sample.patterns, sample.input) ? 1 : 0;
  }
  EXPECT_GT(with_more, seeds.size() / 4);
}

// Searches `bases` as a FASTA record.
Searched run_on_sequence(const Patterns& patterns, const std::string& bases, Options options) {
  const test::Scratch scratch;
  Searched result;
  options.only_sequences = true;
  result.summary = run_search(test::rule_set(patterns), {scratch.write("a.fa", ">a\n" + bases)},
                              options, result.recorder);
  return result;
}

std::string random_bases(test::Random& random, std::size_t size) {
  std::string bases;
  while (bases.size() < size) bases.append(random.skewed(1, 6), "ACGT"[random.between(0, 3)]);
  return bases;
}

TEST(Overlaps, InSequencesAreTheOutermostAndAllThatDoNotOverlap) {
  const Patterns patterns{"ACA",      "AA",     "A+",   "AC|CGT|G",     "A[ACGT]*?T", "C*",
                          "A.{2,9}A", "GG|G+T", "A.*C", R"(([AC])\1+)", "T(?=.*GG)T*"};
  for (const u64 seed : test::seeds(25)) {
    test::Random random(seed);
    const std::string bases = random_bases(random, 300);
    const Options options{.threads = static_cast<unsigned>(random.between(1, 3)),
                          .chunk_size = random.skewed(1, 400)};
    ASSERT_TRUE(same(run_on_sequence(patterns, bases, options).recorder.output,
                     test::expected_output(patterns, bases, false, Overlap::outermost).value()))
        << seed;
  }
}

TEST(Overlaps, InALongGapTakeLinearWork) {
  Options options{.goal = Goal::counts};
  const Summary summary =
      run_on_sequence({"N+"}, std::string(3'000'000, 'N') + 'A', options).summary;
  EXPECT_FALSE(summary.trouble);
  EXPECT_EQ(summary.counts.at(0), 1U);
}

TEST(Overlaps, WithMismatchesAreEverySite) {
  for (const u64 seed : test::seeds(25)) {
    test::Random random(seed);
    const std::string bases = random_bases(random, 300);
    Pattern pattern(random_bases(random, 5));
    pattern.hamming_distance = random.between(1, 2);
    std::string expected;
    const std::size_t size = pattern.text.size();
    for (std::size_t at = 0; at + size <= bases.size(); ++at) {
      u32 errors = 0;
      for (std::size_t i = 0; i < size; ++i) errors += bases[at + i] != pattern.text[i] ? 1 : 0;
      if (errors > pattern.hamming_distance) continue;
      expected += "0 " + std::to_string(at) + '-' + std::to_string(at + size) +
                  " 1:" + std::to_string(at + 1) + ' ' + bases.substr(at, size) + '\n';
    }
    const Options options{.threads = static_cast<unsigned>(random.between(1, 3)),
                          .chunk_size = random.skewed(1, 400)};
    ASSERT_TRUE(same(run_on_sequence({pattern}, bases, options).recorder.output, expected)) << seed;
  }
}

TEST(Counts, OfRandomRulesAreThoseOfOneBlock) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(200)) {
    Case sample = random_case(seed, true);
    for (Pattern& pattern : sample.patterns) pattern.id.reset();
    const rules::RuleSet rules = test::rule_set(sample.patterns);
    Recorder block;
    block.with_text = false;
    const test::Scratch scratch;
    if (run_search(rules, {scratch.write("input", sample.input)}, {.format = inputs::Format::raw},
                   block)
            .trouble)
      continue;
    std::vector<u64> expected(rules.size());
    for (std::size_t at = 0; at < block.output.size(); at = block.output.find('\n', at) + 1) {
      ++expected[std::stoul(block.output.substr(at, 8))];
    }
    sample.options.goal = Goal::counts;
    const Summary summary = run(rules, sample.input, sample.options).summary;
    ASSERT_EQ(summary.counts, expected)
        << seed << ", " << describe_all(sample.patterns, sample.options);
    ASSERT_EQ(summary.matched, !block.output.empty());
    ++compared;
  }
  EXPECT_GT(compared, 180);
}

TEST(AllEnds, OfRandomRulesAreTheLibrarys) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(200)) {
    Case sample = random_case(seed, true);
    sample.input.resize(std::min<std::size_t>(sample.input.size(), 300));
    for (Pattern& pattern : sample.patterns) pattern.id.reset();
    sample.options.all_ends = true;
    const Searched result = run(test::rule_set(sample.patterns), sample.input, sample.options);
    if (result.summary.trouble) continue;
    std::string expected;
    for (const Match& match : test::Reference(sample.patterns).matches(sample.input)) {
      expected += std::to_string(match.id) + ' ' + std::to_string(match.end) + '-' +
                  std::to_string(match.end) + '\n';
    }
    ASSERT_TRUE(same(result.recorder.output, expected))
        << seed << ", " << describe_all(sample.patterns, sample.options);
    ++compared;
  }
  EXPECT_GT(compared, 180);
}

// These rules are searched forward, without the engine: alone, and some also beside another rule.
TEST(Spans, OfDenseRulesArePcre2s) {
  const std::string input =
      repeated("one two,  3 четыре\n\nsixty@six and " + repeated("x", 70), 12);
  for (const Pattern& pattern : Patterns{"\\w+",
                                         ".*",
                                         "(?s).*",
                                         ".{1,64}",
                                         "\\w{64,}",
                                         "\\w+@\\w+",
                                         "(?s)two.*?six",
                                         {"\\p{L}{2,4}", Flags::utf8},
                                         {"\\w+", Flags::first_only}}) {
    expect_pcre2({pattern}, input, {}, {5, 200});
    expect_pcre2({"six", pattern, "t[a-z]+"}, input, {}, {90});
  }
}

TEST(Spans, KeepInStepWhereMatchesOverlapWithoutEnd) {
  expect_pcre2({"aa", "aaa", "a{2,5}", "a{3,}?"}, repeated("a", 301));
  expect_pcre2({"aa", "a{7}"}, repeated("a", 9001), {}, {100, 4097});
}

TEST(Spans, MayBeEmpty) {
  expect_pcre2({"a*", {"^", Flags::multi_line}, {"$", Flags::multi_line}, "|b"}, "baa\n\nab\n");
  expect_pcre2({"x*"}, "");
}

TEST(Spans, WaitForTextThatDecidesThem) {
  expect_pcre2({R"((\w+) \1\b)", "(?s)b(?=.*z)", "o", "o++f"},
               "no no bob of\n" + repeated("go on ", 20) + "z b");
  expect_pcre2({R"(a\w*\Kb)", "x", R"(\Ga)", R"(c\K)"}, "aaaxxxb axb cx");
  expect_pcre2({R"((?<=(b.{5}))x(?=(\w{1,9})))"}, "b12345xlookingahead", {.groups = true});
}

TEST(Spans, OfAFirstOnlyRuleAreItsLeftmost) {
  expect_pcre2({{"abcd|bc", Flags::first_only}, {"d", Flags::first_only}, "c"},
               repeated("abcd ", 30));
}

TEST(Spans, MayBeLongerThanChunks) {
  expect_pcre2({"(?s)<.*>", "b\n"}, "a<" + repeated("ab\n", 4000) + ">b\n", {}, {100, 5000});
}

TEST(SpanLimit, NeverHidesAMatchInSilence) {
  std::size_t compared = 0;
  const std::vector<u64> seeds = test::seeds(150);
  for (const u64 seed : seeds) {
    Case sample = random_case(seed, false);
    sample.options.span_limit = 24 + seed % 40;
    const auto expected = test::expected_output(sample.patterns, sample.input);
    const Searched result = run(test::rule_set(sample.patterns), sample.input, sample.options);
    if (!expected || result.summary.trouble) continue;
    ++compared;
    ASSERT_TRUE(same(result.recorder.output, *expected))
        << seed << ", " << describe_all(sample.patterns, sample.options);
  }
  EXPECT_GT(compared, seeds.size() / 2);
}

TEST(SpanLimit, NeverHidesAMatchOfAForwardRuleInSilence) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(150)) {
    test::Random random(seed);
    const Patterns patterns{random.pick({"a[^c]*b", "a[^c]*?b|d", "[ad]+b|a", "a.{64,}b|d\\b"})};
    std::string input;
    while (input.size() < 600)
      input += repeated(random.pick({"a", "b", "c", "d"}), random.skewed(1, 150));
    const Searched result =
        run(test::rule_set(patterns), input,
            {.threads = 2, .chunk_size = random.between(5, 60), .span_limit = 100});
    const std::string expected = test::expected_output(patterns, input).value();
    if (result.summary.trouble) continue;
    ++compared;
    ASSERT_TRUE(same(result.recorder.output, expected)) << seed;
  }
  EXPECT_GT(compared, 30);
}

TEST(SpanLimit, IsReportedAndSparesTheOtherMatches) {
  const rules::RuleSet rules = test::rule_set({"a+", "b"});
  for (const std::size_t length : {101, 140, 5000}) {
    for (const std::size_t chunk_size : {16, 100000}) {
      const Searched result = run(rules, "b" + repeated("a", length) + "b aa",
                                  {.threads = 2, .chunk_size = chunk_size, .span_limit = 100});
      const auto at = [&](std::size_t offset) { return std::to_string(length + offset); };
      EXPECT_EQ(result.recorder.output, "1 0-1 1:1 b\n1 " + at(1) + '-' + at(2) + " 1:" + at(2) +
                                            " b\n0 " + at(3) + '-' + at(5) + " 1:" + at(4) +
                                            " aa\n");
      ASSERT_EQ(result.recorder.troubles.size(), 1U);
      EXPECT_NE(result.recorder.troubles[0].find("rule 0, at byte 1: "), std::string::npos);
    }
  }
}

TEST(SpanLimit, IsNotReachedByAMatchThatNeverComes) {
  const Options options{.span_limit = 100};
  expect_pcre2({"(?s)<.*>", "b"}, "<a> <" + repeated("ab\n", 500), options, {7, 40});
  expect_pcre2({"a*b|a"}, repeated("a", 1000), options, {7, 40});
}

TEST(SpanLimit, IsNotReachedByShortLazyMatches) {
  expect_pcre2({"(?s)<.*?>", "b"},
               repeated("<a\nb>" + repeated(" ", 70), 20) + repeated("b", 400) + "<>",
               {.span_limit = 100}, {7, 40});
}

TEST(SpanLimit, IsNotReachedHoweverALazyRepeatIsWritten) {
  for (const char* pattern : {"(?sx)< .* ? >", "(?s)<.*(?#why)?>", R"((?s)<.*\E?>)", "(?sU)<.*>",
                              "(?s)(?x-iU)<.{0,} ?>", "(?s)<(?:.*?x){0,2}?.*?>"}) {
    expect_pcre2({pattern}, repeated("<a\nb>" + repeated(" ", 70), 20), {.span_limit = 100}, {7});
  }
}

TEST(Traits, ComeFromTheTreeAndNotFromTheText) {
  const rules::RuleSet rules =
      test::rule_set({R"(a\*?[(?=]\\K\Q\G(?<=\E)", R"(\c\\G)", "(*plb:a)b", "(*UTF)a(*pla:b)"});
  const rules::Traits quoted = rules.traits(0);
  EXPECT_FALSE(quoted.lazy || quoted.looks_ahead || quoted.looks_behind || quoted.moves_start ||
               quoted.chained);
  EXPECT_TRUE(rules.traits(1).chained);
  EXPECT_TRUE(rules.traits(2).looks_behind && !rules.traits(2).looks_ahead);
  EXPECT_TRUE(rules.traits(3).looks_ahead && rules.traits(3).utf8);
}

TEST(SpanLimit, IsReportedForWhatLostTextWouldHaveMatched) {
  for (const char* pattern : {"(?s)<.*?>", "(?s)<.*>", "(?s)<(?=.*>)"}) {
    const Searched result = run(test::rule_set({pattern}), "<> <" + repeated("a", 1000) + ">",
                                {.chunk_size = 16, .span_limit = 100});
    EXPECT_TRUE(result.summary.trouble) << pattern;
  }
}

TEST(SpanLimit, IsReportedThoughShortMatchesComeInBetween) {
  const rules::RuleSet rules = test::rule_set({"(?s)<.*?>|x"});
  for (const std::string& start : {std::string("x<"), '<' + repeated(" ", 200)}) {
    const std::string input = start + repeated("x ", 500) + '>';
    EXPECT_TRUE(run(rules, input, {.chunk_size = 16, .span_limit = 100}).summary.trouble);
  }
}

TEST(BlockLimit, IsReportedWhereEndsNeedTheWholeInput) {
  const rules::RuleSet rules = test::rule_set({R"((a)\1)"});
  for (const std::size_t size : {200, 5000}) {
    const Searched result = run(rules, repeated("a", size), {.all_ends = true, .block_limit = 100});
    EXPECT_TRUE(result.summary.trouble);
    EXPECT_EQ(result.recorder.output, "");
  }
}

TEST(Combinations, AreReportedOnceWhereTheyFirstHold) {
  for (const char* operand : {"b", R"((b)\1)"}) {
    const rules::RuleSet rules = test::rule_set(
        {{"a", Flags::quiet, 7}, {operand, Flags::quiet, 8}, {"7&8", Flags::combination, 9}});
    EXPECT_EQ(run(rules, "bb bc\n a a bb", {.threads = 3, .chunk_size = 2}).recorder.output,
              "2 8-8 2:3 \n");
    EXPECT_FALSE(run(rules, "a c", {.threads = 3, .chunk_size = 2}).summary.matched);
  }
}

}  // namespace
}  // namespace statelane::search
