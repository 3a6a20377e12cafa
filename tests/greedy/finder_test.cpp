#include "statelane/finder.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "greedy/generator.h"
#include "greedy/oracle.h"
#include "scan/greedy/matcher.h"
#include "support/conformance.h"
#include "support/generator.h"

namespace statelane {
namespace {

Finder finder_of(const std::vector<Pattern>& patterns) {
  return Finder(Database::compile(patterns));
}

// Each match as "id:text@start".
std::string listed(Finder& finder, std::string_view block) {
  std::string all;
  finder.find(block, [&](const Found& found) {
    all += (all.empty() ? "" : " ") + std::to_string(found.id()) + ":" + std::string(found.text()) +
           "@" + std::to_string(found.start());
  });
  return all;
}

std::string listed(const std::vector<Pattern>& patterns, std::string_view block) {
  Finder finder = finder_of(patterns);
  return listed(finder, block);
}

// Each pattern's matches, as the oracle writes them. It checks their order too.
std::vector<std::string> matches_by_pattern(Finder& finder, std::string_view block) {
  std::vector<std::string> all(finder.database().size());
  std::pair<std::uint64_t, std::size_t> last;
  finder.find(block, [&](const Found& found) {
    EXPECT_LE(std::exchange(last, {found.start(), found.index()}),
              std::pair(found.start(), found.index()));
    std::vector<scan::Span> spans;
    for (std::size_t number = 0; number <= found.groups(); ++number) {
      const Group group = found.group(number).value_or(Group{scan::kNowhere, scan::kNowhere});
      spans.push_back({group.start, group.end});
    }
    all[found.index()] += test::written(spans);
  });
  return all;
}

// Returns how many patterns PCRE2 had an answer for.
std::size_t expect_finds_as_pcre2(Finder& finder, const std::string& block) {
  const std::vector<std::string> found = matches_by_pattern(finder, block);
  std::size_t compared = 0;
  for (std::size_t index = 0; index < found.size(); ++index) {
    const Pattern pattern = finder.database().pattern(index);
    const std::optional<std::string> wanted = test::Oracle(pattern).matches(block);
    if (!wanted) continue;
    ++compared;
    EXPECT_EQ(found[index], *wanted)
        << "/" << pattern.text << "/" << test::letters_of(pattern.flags) << " on "
        << testing::PrintToString(block);
  }
  return compared;
}

TEST(Finder, OrdersByStartThenByPattern) {
  EXPECT_EQ(listed({"b", "\\w+", "ab", "a\\w\\Kc"}, "abc b"),
            "1:abc@0 2:ab@0 0:b@1 3:c@2 0:b@4 1:b@4");
  EXPECT_EQ(listed({"aa"}, "aaaaa"), "0:aa@0 0:aa@2");
  EXPECT_EQ(listed({"a*"}, ""), "0:@0");
  EXPECT_EQ(listed(std::vector<Pattern>{}, "a"), "");
}

TEST(Finder, ChainsMatchesThatNoScanForesees) {
  EXPECT_EQ(listed({"\\Gab"}, "abab ab"), "0:ab@0 0:ab@2");
  EXPECT_EQ(listed({"(?:x|\\G,)\\d", "2"}, "x1,2 ,3"), "0:x1@0 0:,2@2 1:2@3");
  EXPECT_EQ(listed({"(?<=\\G..)"}, "abcde"), "0:@2 0:@4");
}

TEST(Finder, KeepsPatternsApartThatShareAnId) {
  EXPECT_EQ(listed({{"a+", Flags::starts, 7}, {"a", Flags::starts, 7}}, "aa"),
            "7:aa@0 7:a@0 7:a@1");
}

TEST(Finder, GivesGroupsByNumberAndName) {
  Finder finder = finder_of({"(?J)(?<user>\\w+)@(?:(?<host>\\d+)|(?<host>[a-z]+))", "!"});
  std::vector<std::string> seen;
  finder.find("to me@home!", [&](const Found& found) {
    for (const std::optional<Group>& group :
         {found.group(0), found.group("user"), found.group(2), found.group("host"), found.group(4),
          found.group("other")}) {
      seen.push_back(group ? std::string(group->text) : "-");
    }
  });
  EXPECT_EQ(seen, (std::vector<std::string>{"me@home", "me", "-", "home", "-", "-",  //
                                            "!", "-", "-", "-", "-", "-"}));
}

TEST(Finder, HonoursAPatternsOptions) {
  EXPECT_EQ(listed({{"abcd|bc", Flags::first_only}}, "abcd bc"), "0:abcd@0");
  EXPECT_EQ(listed({{"a", Flags::quiet}, {"a.", Flags::literal}}, "aba."), "1:a.@2");
  EXPECT_EQ(listed({{"(.)\\1", Flags::prefilter}}, "abbc"), "0:bb@1");
  std::vector<Pattern> bounded{"a+", "aa", "a+?"};
  bounded[0].max_offset = 2;
  bounded[1].min_offset = 3;
  bounded[2].min_length = 3;
  EXPECT_EQ(listed(bounded, "aaaa"), "0:aa@0 2:aaa@0 1:aa@1");
}

TEST(Finder, FindsACombinationWhereItComesTrue) {
  EXPECT_EQ(listed({{"a", Flags::quiet, 1}, {"b", Flags::none, 2}, {"1&2", Flags::combination, 3}},
                   "a b"),
            "2:b@2 3:@3");
}

TEST(Finder, LeavesOutThePatternsThatWereRefused) {
  const std::vector<Pattern> patterns{"(", "a", "(a)\\1", "(?:(ab){1000}){1000}\\1|a"};
  const auto ignore = [](const PatternError&) {};
  Finder blocks(Database::compile(patterns, {.on_error = ignore}));
  EXPECT_EQ(listed(blocks, "aa"), "1:a@0 2:aa@0 1:a@1");
  Finder streams(Database::compile(patterns, {.streams = true, .on_error = ignore}));
  EXPECT_EQ(listed(streams, "aa"), "1:a@0 1:a@1");
}

// Without starts, the optional fronts of these are dropped.
TEST(Finder, FindsPatternsThatAreHarderWithStarts) {
  EXPECT_EQ(listed({"(?:a(?=.*c))?b"}, "abc ab"), "0:ab@0 0:b@5");
  EXPECT_EQ(listed({"(?:(?:ab){0,60000}c){0,60000}d"}, "abcd d"), "0:abcd@0 0:d@5");
}

TEST(Finder, StartsAfreshAfterAStopOrAnException) {
  const std::string block(1000, 'a');
  for (const char* text : {"a", "(a)", "a+?"}) {
    Finder finder = finder_of({text});
    int calls = 0;
    const auto third = [&](const Found&) { return ++calls == 3 ? Next::stop : Next::proceed; };
    EXPECT_EQ(finder.find(block, third), Next::stop);
    EXPECT_EQ(calls, 3);
    EXPECT_THROW(finder.find(block, [](const Found&) { throw Error("mine"); }), Error);
    EXPECT_EQ(listed(finder, "ba"), "0:a@1");
  }
}

TEST(Finder, ReportsALimitAfterAllOtherMatches) {
  Finder finder = finder_of({"c", "(a+)+\\1b|a*c"});
  std::vector<std::uint64_t> starts;
  try {
    finder.find("c" + std::string(50, 'a') + "c c",
                [&](const Found& found) { starts.push_back(found.start()); });
    FAIL() << "no limit was reported";
  } catch (const LimitError& error) {
    EXPECT_EQ(error.index(), 1);
  }
  EXPECT_EQ(starts, (std::vector<std::uint64_t>{0, 0, 51, 53}));
  EXPECT_EQ(listed(finder, "aab"), "1:aab@0");
}

TEST(Finder, EqualsPcre2OnTheConformanceData) {
  std::size_t compared = 0;
  std::size_t cases = 0;
  for (const std::string_view file : test::kConformanceFiles) {
    for (const test::Entry& entry : test::load_conformance(file)) {
      Finder finder = finder_of({{entry.pattern.text, entry.pattern.flags}});
      cases += entry.cases.size();
      for (const test::Case& one : entry.cases)
        compared += expect_finds_as_pcre2(finder, one.input);
    }
  }
  EXPECT_GT(compared, cases * 9 / 10);
}

TEST(Finder, EqualsPcre2OnRandomPatternSets) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(300)) {
    if (HasFailure()) return;
    test::BacktrackingCases cases(seed);
    // Every other set has only matches of bounded length, which are reported during the scan.
    const bool bounded = seed % 2 == 1;
    const std::array inputs{cases.input(4), cases.input(10), cases.input(bounded ? 200 : 10)};
    std::vector<Pattern> patterns;
    while (patterns.size() <= seed % 6) {
      Pattern pattern = cases.pattern();
      if (bounded && pattern.text.find_first_of("*+,1X") != std::string::npos) continue;
      const test::Oracle oracle(pattern);
      const auto answers = [&](const std::string& input) {
        return oracle.matches(input).has_value();
      };
      if (std::all_of(inputs.begin(), inputs.end(), answers))
        patterns.push_back(std::move(pattern));
    }
    Finder finder = finder_of(patterns);
    for (const std::string& input : inputs) compared += expect_finds_as_pcre2(finder, input);
  }
  EXPECT_GT(compared, 2500);
}

TEST(Finder, MissesNothingThatTryingEveryStartFinds) {
  std::size_t compared = 0;
  for (const u64 seed : test::seeds(300)) {
    test::Generator generator(seed, {.block_only = true});
    const std::vector<Pattern> patterns = generator.patterns(1 + seed % 6);
    const std::string block = generator.input(patterns, 200);
    scan::Matcher matcher(
        patterns.size(), [&](u32 rule) { return patterns[rule]; }, true);
    std::vector<std::string> wanted(patterns.size());
    bool limited = false;
    for (u32 rule = 0; rule < patterns.size(); ++rule) {
      scan::Cursor cursor;
      const auto next = [&] { return matcher.next(rule, {bytes_of(block)}, cursor, block.size()); };
      while (next() == scan::Outcome::match) wanted[rule] += test::written(matcher.spans(rule));
      limited |= cursor.at <= block.size();
    }
    if (limited) continue;
    ++compared;
    Finder finder = finder_of(patterns);
    const std::vector<std::string> found = matches_by_pattern(finder, block);
    for (u32 rule = 0; rule < patterns.size(); ++rule) {
      ASSERT_EQ(found[rule], wanted[rule])
          << test::describe(patterns[rule]) << " on " << testing::PrintToString(block);
    }
  }
  EXPECT_GT(compared, 270);
}

}  // namespace
}  // namespace statelane
