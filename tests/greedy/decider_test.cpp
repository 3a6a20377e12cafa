#include "scan/decide/decider.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "greedy/oracle.h"
#include "statelane/error.h"
#include "support/conformance.h"

namespace statelane::scan {
namespace {

// The matches that one call gives, in order, or "limit".
std::string decided(Decider& decider, u64 first, u64 last) {
  std::vector<Span> found;
  if (!decider.decide(first, last, found)) return "limit";
  std::sort(found.begin(), found.end(),
            [](Span a, Span b) { return std::pair(a.start, a.end) < std::pair(b.start, b.end); });
  return test::written(found);
}

std::string decided(const Pattern& pattern, std::string_view block) {
  Decider decider(pattern);
  decider.begin(bytes_of(block));
  return decided(decider, 0, block.size());
}

TEST(Decider, TriesEveryWayOfMatching) {
  EXPECT_EQ(decided("(a)\\1*", "aaa"), "[0-1 0-2 0-3]");
  EXPECT_EQ(decided("(?>a+)", "aab"), "[0-2]");
  EXPECT_EQ(decided("(?>a+?)", "aab"), "[0-1 1-2]");
  EXPECT_EQ(decided("a|a++b*", "abb"), "[0-1 0-2 0-3]");
  EXPECT_EQ(decided("a*+", {}), "[0-0]");
}

TEST(Decider, TriesEachStartOnce) {
  Decider decider("(?>.)");
  decider.begin(bytes_of("abcdefg"));
  EXPECT_EQ(decided(decider, 1, 1), "[1-2]");
  EXPECT_EQ(decided(decider, 4, 5), "[4-5 5-6]");
  EXPECT_EQ(decided(decider, 0, 4), "[0-1 2-3 3-4]");
  EXPECT_EQ(decided(decider, 0, 99), "[6-7]");
  decider.begin(bytes_of("ab"));
  EXPECT_EQ(decided(decider, 1, 1), "[1-2]");
}

TEST(Decider, GivesAnEndAgainForAnEarlierStart) {
  Decider decider("a++");
  decider.begin(bytes_of("aaa"));
  EXPECT_EQ(decided(decider, 1, 2), "[1-3]");
  EXPECT_EQ(decided(decider, 0, 2), "[0-3]");
}

TEST(Decider, IsNotMisledByHowAPatternBeginsOrEnds) {
  EXPECT_EQ(decided("(*UTF8)(*UCP)(\\w)\\1", "éé"), "[0-4]");
  EXPECT_EQ(decided("(?x) a++ # comment", "aa"), "[0-2]");
  EXPECT_EQ(decided("a++\\Q)^", "a)^"), "[0-3]");
  EXPECT_EQ(decided("a++\\Q\\G\\X", "a\\G\\X"), "[0-5]");
  EXPECT_EQ(decided("a++\\Kb", "aab"), "[0-3]");
  EXPECT_EQ(decided("\\G(?>a)|(?<=\\Ga)a", "aaa"), "[0-1 1-2]");
}

TEST(Decider, FollowsTheLineEnds) {
  EXPECT_EQ(decided({"^.++$", Flags::multi_line}, "a\r\nb\n"), "[0-2 3-4]");
  EXPECT_EQ(decided({"^.*+$", Flags::multi_line | Flags::crlf}, "a\r\nb\r"), "[0-1 3-4]");
}

TEST(Decider, SeesNoEdgeAtInvalidUtf8) {
  const std::string block = "aa\xFFéé\xC3";
  EXPECT_EQ(decided({"(.)\\1", Flags::utf8}, block), "[0-2 3-7]");
  for (const char* text : {"(?>.)$", "(?>.)\\z", "(?>.)\\Z", "^(?>é)", "\\A(?>é)", "a\\Xé"}) {
    EXPECT_EQ(decided({text, Flags::utf8}, block), "[]") << text;
  }
  EXPECT_EQ(decided({"\\n(?>^)", Flags::utf8 | Flags::multi_line}, "\n\xFF\n"), "[0-1]");
}

TEST(Decider, RefusesWhatPcre2CannotRun) {
  for (const Pattern& pattern : std::vector<Pattern>{"(?:(ab){1000}){1000}\\1",
                                                     "(?#" + std::string(70'000, ' ') + ")a++",
                                                     {"(\\C)\\1", Flags::utf8}}) {
    EXPECT_THROW(Decider{pattern}, PatternError);
  }
}

TEST(Decider, AllowsWorkInProportionToTheBlock) {
  std::string block;
  while (block.size() < 1'500'000) block += "some words é ";
  EXPECT_EQ(decided({"(\\w+) \\1\\b", Flags::utf8}, "xx x " + block), "[1-4]");
}

TEST(Decider, StopsAtTheWorkLimit) {
  const std::string letters(40'000, 'a');
  std::string flags;
  while (flags.size() < letters.size()) flags += "\U0001F1E6";
  // Exponential; then quadratic within one repeat, one back-reference and one \X.
  EXPECT_EQ(decided("(a+)+\\1b", letters.substr(0, 40)), "limit");
  EXPECT_EQ(decided("a*+b", letters), "limit");
  EXPECT_EQ(decided("(a*)\\1b", letters), "limit");
  EXPECT_EQ(decided({"\\X++b", Flags::utf8}, flags), "limit");
}

TEST(Decider, CountsWorkOverAllCallsInABlock) {
  const std::string block(40'000, 'a');
  Decider decider("a*+b");
  decider.begin(bytes_of(block));
  u64 start = 0;
  while (start < block.size() && decided(decider, start, start) == "[]") ++start;
  EXPECT_GT(start, 1000);
  EXPECT_LT(start, block.size());
  decider.begin(bytes_of("ab"));
  EXPECT_EQ(decided(decider, 0, 2), "[0-2]");
}

TEST(Decider, GivesTheEndsOfTheConformanceData) {
  for (const test::Entry& entry : test::load_conformance("beyond")) {
    Decider decider(entry.pattern);
    for (const test::Case& one : entry.cases) {
      std::vector<Span> found;
      decider.begin(bytes_of(one.input));
      EXPECT_TRUE(decider.decide(0, one.input.size(), found)) << entry.id;
      std::set<u64> ends;
      for (const Span span : found) ends.insert(span.end);
      EXPECT_EQ(std::vector(ends.begin(), ends.end()), one.ends) << entry.id;
    }
  }
}

}  // namespace
}  // namespace statelane::scan
