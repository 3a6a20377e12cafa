#include "scan/greedy/matcher.h"

#include <gtest/gtest.h>

#include "greedy/generator.h"
#include "greedy/oracle.h"
#include "scan/greedy/forward_rules.h"
#include "statelane/error.h"
#include "support/conformance.h"
#include "support/generator.h"

namespace statelane::scan {
namespace {

using test::written;

Matcher matcher_of(const Pattern& pattern, bool groups = true) {
  return {1, [pattern](u32) { return pattern; }, groups};
}

Matcher forward_matcher_of(const Pattern& pattern, bool groups) {
  return {1, [pattern](u32) { return pattern; }, groups, {0}};
}

// Tries every start.
std::string matches(Matcher& matcher, std::string_view input) {
  matcher.begin();
  std::string all;
  Cursor cursor;
  Outcome outcome{};
  while ((outcome = matcher.next(0, {bytes_of(input)}, cursor, input.size())) == Outcome::match) {
    all += written(matcher.spans(0));
  }
  return outcome == Outcome::none ? all : all + "limit";
}

std::string matches(const Pattern& pattern, std::string_view input) {
  Matcher matcher = matcher_of(pattern);
  return matches(matcher, input);
}

// Adds a byte whenever more is needed. If `slide`, it also drops all that it may.
std::string matches_by_bytes(Matcher& matcher, std::string_view input, bool slide) {
  matcher.begin();
  std::string all;
  Cursor cursor;
  for (std::size_t end = 0; end <= input.size(); ++end) {
    const u64 keep = std::min<u64>(cursor.at, end);
    const u64 first = slide ? keep - std::min(keep, matcher.history(0)) : 0;
    // A copy, so that a read outside it finds nothing useful.
    const std::vector<u8> held(input.begin() + first, input.begin() + end);
    const Excerpt excerpt{held, first, end == input.size()};
    Outcome outcome{};
    while ((outcome = matcher.next(0, excerpt, cursor, input.size())) == Outcome::match) {
      all += written(matcher.spans(0));
    }
    if (outcome != Outcome::needs_more) return outcome == Outcome::none ? all : all + "stuck";
  }
  return all + "needs more";
}

// Returns whether PCRE2 had an answer.
bool expect_same_as_pcre2(const Pattern& pattern, Matcher& matcher, const test::Oracle& oracle,
                          const std::string& input) {
  const std::optional<std::string> wanted = oracle.matches(input);
  if (!wanted) return false;
  const std::string what = "/" + pattern.text + "/" + test::letters_of(pattern.flags) + " on " +
                           testing::PrintToString(input);
  EXPECT_EQ(matches(matcher, input), *wanted) << what;
  EXPECT_EQ(matches_by_bytes(matcher, input, false), *wanted) << what << ", growing";
  EXPECT_EQ(matches_by_bytes(matcher, input, true), *wanted) << what << ", sliding";
  return true;
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

// The number of matches, or nothing at the work limit.
std::optional<std::size_t> count(const Pattern& pattern, std::string_view input) {
  Matcher matcher = matcher_of(pattern);
  Cursor cursor;
  for (std::size_t found = 0;; ++found) {
    const Outcome outcome = matcher.next(0, {bytes_of(input)}, cursor, input.size());
    if (outcome == Outcome::none) return found;
    if (outcome != Outcome::match) return std::nullopt;
  }
}

TEST(Matcher, PrefersAsWritten) {
  EXPECT_EQ(matches("a|ab", "abab"), "[0-1][2-3]");
  EXPECT_EQ(matches("a+", "aaba"), "[0-2][3-4]");
  EXPECT_EQ(matches("a+?", "aa"), "[0-1][1-2]");
  EXPECT_EQ(matches("(a)|(b)", "ba"), "[0-1 - 0-1][1-2 1-2 -]");
  EXPECT_EQ(matches("a+\\Kb", "aab"), "[2-3]");
}

TEST(Matcher, KeepsTheOrderOfALongListOfWords) {
  std::size_t compared = 0;
  const std::vector<std::string> letters{"a", "b", "B", "\u00E9", "\u00E8"};
  for (const u64 seed : test::seeds(200)) {
    test::Random random(seed);
    const auto word = [&](std::size_t most) {
      std::string text;
      for (std::size_t size = random.between(1, most); size > 0; --size)
        text += random.pick(letters);
      return text;
    };
    std::string words = word(4);
    for (std::size_t count = random.between(16, 70); count > 0; --count)
      words += "|" + word(4) + (random.one_in(40) ? "+" : "");
    const Pattern pattern("(" + words + ")" + random.pick({"", "b", "+a", "$"}),
                          test::flags_of(random.pick({"", "i", "u"})));
    const test::Oracle oracle(pattern);
    const std::string input = word(30);
    Matcher backtracking = matcher_of(pattern);
    compared += expect_same_as_pcre2(pattern, backtracking, oracle, input) ? 1 : 0;
    Matcher forward = forward_matcher_of(pattern, true);
    expect_same_as_pcre2(pattern, forward, oracle, input);
  }
  EXPECT_GT(compared, 180);
}

TEST(Matcher, TreatsEmptyMatchesAsPcre2Does) {
  EXPECT_EQ(matches("a*", "baa"), "[0-0][1-3][3-3]");
  EXPECT_EQ(matches("|a", "a"), "[0-0][0-1][1-1]");
  EXPECT_EQ(matches("(a|)*b", "aab"), "[0-3 2-2]");
  EXPECT_EQ(matches({"x*", Flags::utf8}, "é"), "[0-0][2-2]");
}

TEST(Matcher, TakesCrlfAsOneLineEnd) {
  const Flags flags = Flags::crlf | Flags::multi_line;
  for (const auto& [text, wanted] : {std::pair{"x*", "[0-0][1-1][3-3][4-4][6-6]"},
                                     {"^.*$", "[0-1][3-4]"},
                                     {"^(.?)\\1?$", "[0-1 0-1][3-4 3-4]"}}) {
    Matcher matcher = matcher_of({text, flags});
    EXPECT_EQ(matches(matcher, "a\r\nb\r\n"), wanted) << text;
    EXPECT_EQ(matches_by_bytes(matcher, "a\r\nb\r\n", true), wanted) << text;
  }
}

TEST(Matcher, BacktracksIntoItsBounds) {
  for (const char* text : {"(?:a)+", "(?:a)+(?!\\X\\Xx)"}) {
    Pattern pattern(text);
    pattern.max_offset = 2;
    EXPECT_EQ(matches(pattern, "aaaa"), "[0-2]");
    pattern = text;
    pattern.min_offset = 3;
    EXPECT_EQ(matches(pattern, "a aa a"), "[2-4][5-6]");
    EXPECT_EQ(matches({text, Flags::first_only}, "b aa a"), "[2-4]");
  }
  Pattern lazy("a+?");
  lazy.min_length = 2;
  EXPECT_EQ(matches(lazy, "aaaaa"), "[0-2][2-4]");
}

TEST(Matcher, MatchesAroundInvalidUtf8) {
  for (const char* text : {"^(.)+|(.)$", "^(.)+|(.)\\2?$"}) {
    Matcher matcher = matcher_of({text, Flags::utf8});
    const std::string input = "aé\xFFxy\xE2\x82z\x80é";
    EXPECT_EQ(matches(matcher, input), "[0-3 1-3 -][10-12 - 10-12]");
    EXPECT_EQ(matches_by_bytes(matcher, input, true), "[0-3 1-3 -][10-12 - 10-12]");
  }
}

TEST(Matcher, SearchesOnlyTheStartsItIsGiven) {
  Matcher matcher = matcher_of("a+");
  const Excerpt input{bytes_of("a baaa")};
  Cursor cursor{1};
  EXPECT_EQ(matcher.next(0, input, cursor, 2), Outcome::none);
  EXPECT_EQ(cursor.at, 3);
  EXPECT_EQ(matcher.next(0, input, cursor, 3), Outcome::match);
  EXPECT_EQ(written(matcher.spans(0)), "[3-6]");
}

TEST(Matcher, ForgetsStricterDemandsWhenItGoesBack) {
  Pattern pattern("[ab]+");
  pattern.min_length = 3;
  Matcher matcher = matcher_of(pattern);
  const Excerpt input{bytes_of("aaa ")};
  Cursor late{1};
  EXPECT_EQ(matcher.next(0, input, late, 4), Outcome::none);
  Cursor early;
  EXPECT_EQ(matcher.next(0, input, early, 4), Outcome::match);
}

TEST(Matcher, AsksForTheTextThatItLacks) {
  constexpr u64 kFar = u64{5} << 30;
  for (const char* text : {"(?<=xy)(a+)", "(?<=xy)(a+)\\1?"}) {
    Matcher matcher = matcher_of(text);
    Cursor cursor{kFar + 3};
    EXPECT_EQ(matcher.next(0, {bytes_of("ya "), kFar + 2}, cursor, kNowhere),
              Outcome::needs_earlier);
    EXPECT_EQ(matcher.next(0, {bytes_of(" xya"), kFar, false}, cursor, kNowhere),
              Outcome::needs_more);
    EXPECT_EQ(matcher.next(0, {bytes_of(" xyaa "), kFar, false}, cursor, kNowhere), Outcome::match);
    EXPECT_EQ(matcher.spans(0)[1], (Span{kFar + 3, kFar + 5}));
  }
}

TEST(Matcher, WaitsForARepeatThatTheEndCutsShort) {
  Matcher matcher = matcher_of({"(.{2})\\1", Flags::dot_all});
  EXPECT_EQ(matches_by_bytes(matcher, "abab", false), "[0-4 0-2]");
}

TEST(Matcher, KnowsWhichRulesNeedNoSearch) {
  EXPECT_EQ(matcher_of("\\b(?:cat|dog)\\d{2}").fixed_length(0), 5);
  EXPECT_EQ(matcher_of("(cat)", false).fixed_length(0), 3);
  for (const Pattern& pattern : std::vector<Pattern>{
           "(cat)", "cats?", "c\\Kat", "", {".", Flags::utf8}, {"cat", Flags::first_only}}) {
    EXPECT_EQ(matcher_of(pattern).fixed_length(0), 0) << pattern.text;
  }
}

TEST(Matcher, CountsRepeatsTooLargeToWriteOut) {
  EXPECT_EQ(matches("(ab){65535}", repeated("ab", 65536)), "[0-131070 131068-131070]");
  EXPECT_EQ(matches("(?:(ab){2,60000}c){0,60000}?d", "abcababcabababcd"), "[3-16 12-14]");
  EXPECT_EQ(matches("(a|){20000,}b", "aab"), "[0-3 2-2]");
  EXPECT_EQ(matches("(?:ab){20000,}", repeated("ab", 70000)), "[0-140000]");
  EXPECT_EQ(matches(repeated("(?:", 100) + "ab" + repeated("){2,}", 100) + "|b", "abab"),
            "[1-2][3-4]");
}

// Quadratic time would pass the work limit here many times over.
TEST(Matcher, StaysLinearOnHostilePatterns) {
  constexpr std::size_t kSize = 100'000;
  const std::string input(kSize, 'a');
  for (const char* text :
       {"a*b|a", "(a+)+b|a", "(a|aa)*c|a", "(.*a){20}b|a", "a.{1000}b|a", "a.*?b|a", "(a*)*b|a",
        "(?:aa)*b|a", "a*a*a*a*b|a", "(?>a+)b|a", "(?=.*b)c|a", "(a+?)+?b|a", "(\\w+\\s?)+!|a"}) {
    EXPECT_EQ(count(text, input), kSize) << text;
  }
  EXPECT_EQ(count({"(.+)+b|é", Flags::utf8}, repeated("é", kSize)), kSize);
}

TEST(Matcher, StopsAtTheWorkLimitAndRecovers) {
  // Failures are not remembered under a counter, nor by PCRE2.
  for (const char* text : {"(?:a|aa){1,60000}b", "(?:a|aa)+\\X?b"}) {
    Matcher matcher = matcher_of(text);
    EXPECT_EQ(matches(matcher, "ab " + std::string(100, 'a')), "[0-2]limit");
    EXPECT_EQ(matches(matcher, "ab"), "[0-2]");
  }
}

TEST(Matcher, StopsWhenTooManyChoicesAreOpen) {
  const std::string input(2'200'000, 'a');
  EXPECT_EQ(count("^(a|b)*c", input), 0);
  EXPECT_EQ(count("(a|a)*$", input), std::nullopt);
}

TEST(Matcher, EqualsPcre2OnTheConformanceData) {
  std::size_t compared = 0;
  std::size_t cases = 0;
  for (const std::string_view file : test::kConformanceFiles) {
    for (const test::Entry& entry : test::load_conformance(file)) {
      const Pattern pattern(entry.pattern.text, entry.pattern.flags);
      const test::Oracle oracle(pattern);
      Matcher matcher = matcher_of(pattern);
      cases += entry.cases.size();
      for (const test::Case& one : entry.cases) {
        compared += expect_same_as_pcre2(pattern, matcher, oracle, one.input) ? 1 : 0;
      }
    }
  }
  EXPECT_GT(compared, cases * 9 / 10);
}

TEST(Matcher, EqualsPcre2OnPatternsThatBacktrack) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(4000)) {
    if (HasFailure()) return;
    test::BacktrackingCases cases(seed);
    const Pattern pattern = cases.pattern();
    const test::Oracle oracle(pattern);
    Matcher matcher = matcher_of(pattern);
    for (const unsigned pieces : {3, 6, 12, 30}) {
      compared += expect_same_as_pcre2(pattern, matcher, oracle, cases.input(pieces)) ? 1 : 0;
    }
  }
  EXPECT_GT(compared, 9000);
}

TEST(Matcher, EqualsPcre2OnRandomPatterns) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(1500)) {
    if (HasFailure()) return;
    test::Generator generator(
        seed,
        {.invalid_utf8 = false, .block_only = true, .own_flags = false, .report_options = false});
    const Pattern pattern = generator.pattern();
    Matcher matcher = matcher_of(pattern);
    const std::string input = generator.input({pattern}, 60);
    compared += expect_same_as_pcre2(pattern, matcher, test::Oracle(pattern), input) ? 1 : 0;
  }
  EXPECT_GT(compared, 1000);
}

// With what PCRE2 cannot judge: invalid UTF-8, our CRLF, and bounds.
TEST(Matcher, FindsTheSameInAnyExcerpts) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(1500)) {
    test::Generator generator(seed, {.block_only = true});
    const Pattern pattern = generator.patterns(1).front();
    const std::string input = generator.input({pattern}, 60);
    Matcher matcher = matcher_of(pattern);
    const std::string whole = matches(matcher, input);
    if (whole.ends_with("limit")) continue;
    ++compared;
    ASSERT_EQ(matches_by_bytes(matcher, input, seed % 2 == 0), whole)
        << test::describe(pattern) << " on " << testing::PrintToString(input);
  }
  EXPECT_GT(compared, 1400);
}

// The backtracker alone is the reference here, and the tests above compare it with PCRE2.
void expect_same_forward(const Pattern& pattern, const std::vector<std::string>& inputs) {
  for (const bool groups : {false, true}) {
    Matcher plain = matcher_of(pattern, groups);
    Matcher forward = forward_matcher_of(pattern, groups);
    for (const std::string& input : inputs) {
      const std::string wanted = matches(plain, input);
      if (wanted.ends_with("limit")) continue;
      SCOPED_TRACE(test::describe(pattern) + " on " + testing::PrintToString(input.substr(0, 400)));
      ASSERT_TRUE(matches(forward, input) == wanted);
      if (input.size() > 100) continue;
      ASSERT_EQ(matches_by_bytes(forward, input, groups), wanted);
    }
  }
}

TEST(ForwardSearch, EqualsTheBacktrackerOnTheConformanceData) {
  for (const std::string_view file : test::kConformanceFiles) {
    for (const test::Entry& entry : test::load_conformance(file)) {
      const Pattern pattern(entry.pattern.text, entry.pattern.flags);
      if (!can_search_forward(pattern)) continue;
      std::vector<std::string> inputs;
      inputs.reserve(entry.cases.size());
      for (const test::Case& one : entry.cases) inputs.push_back(one.input);
      expect_same_forward(pattern, inputs);
    }
  }
}

TEST(ForwardSearch, EqualsTheBacktrackerOnPatternsThatBacktrack) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(3000)) {
    test::BacktrackingCases cases(seed);
    const Pattern pattern = cases.pattern();
    if (!test::Oracle(pattern).matches("") || !can_search_forward(pattern)) continue;
    ++compared;
    ASSERT_NO_FATAL_FAILURE(
        expect_same_forward(pattern, {cases.input(4), cases.input(20), cases.input(150)}));
  }
  EXPECT_GT(compared, 700);
}

TEST(ForwardSearch, EqualsTheBacktrackerOnRandomPatterns) {
  for (const u64 seed : test::seeds(1500)) {
    test::Generator generator(seed, {.report_options = false});
    const Pattern pattern = generator.pattern();
    ASSERT_NO_FATAL_FAILURE(expect_same_forward(
        pattern, {generator.input({pattern}, 40), generator.input({pattern}, 600)}));
  }
}

// In so much text, enough attempts fail that a scan runs ahead of them.
TEST(ForwardSearch, EqualsTheBacktrackerWhereMostAttemptsFail) {
  for (const u64 seed : test::seeds(25)) {
    test::Generator generator(seed, {.report_options = false});
    Pattern pattern = generator.pattern();
    if (has(pattern.flags, Flags::literal)) continue;
    pattern.text = "[a-z]{1,4}(?:" + pattern.text + ")";
    std::string input;
    for (int i = 0; i < 20; ++i) input += repeated("word ", 500) + generator.input({pattern}, 50);
    expect_same_forward(pattern, {input, generator.input({pattern}, 300), input});
  }
}

TEST(ForwardSearch, TakesLargeCountsAndHostilePatterns) {
  const std::string line = repeated("é", 3000) + '\n';
  expect_same_forward({".{1000,}", Flags::utf8}, {repeated(repeated("é", 999) + '\n', 2) + line});
  expect_same_forward("(?:..){1,2000}", {repeated(line, 3)});
  expect_same_forward(".{1,4000}", {repeated(line, 3)});
  expect_same_forward("[^\\n]{500,}x|\\n", {repeated(line, 3)});
  // The DFA reads to the end from every start, or outgrows its memory.
  expect_same_forward("a*b|a", {std::string(20'000, 'a')});
  test::Random random(1);
  std::string letters;
  while (letters.size() < 100'000) letters += random.pick({"a", "b"});
  expect_same_forward("[ab]*a[ab]{30}", {letters});
}

// The backtracker would reach its limit on each run of a's, though no match is there.
TEST(ForwardSearch, LeavesHopelessTextToTheScan) {
  Matcher matcher = forward_matcher_of("(a|a)*b$", true);
  EXPECT_EQ(matches(matcher, std::string(2'200'000, 'a') + " ab"),
            "[2200001-2200003 2200001-2200002]");
}

}  // namespace
}  // namespace statelane::scan
