#include <gtest/gtest.h>

#include "rules/compile.h"
#include "rules/formats.h"
#include "scratch.h"
#include "statelane/scanner.h"

namespace statelane::rules {
namespace {

using Strings = std::vector<std::string>;
using Kind = Diagnostic::Kind;
using test::encoded;

RuleList read(std::string_view content, const Modifiers& modifiers = {},
              std::string_view format = {}) {
  const test::Scratch scratch;
  RuleList list;
  read_file(scratch.write("rules", content), format, modifiers, list);
  return list;
}

Strings texts(const RuleList& list) {
  Strings result;
  for (const Pattern& pattern : list.patterns) result.push_back(pattern.text);
  return result;
}

// Each as "line:column".
Strings places(const RuleList& list, Kind kind = Kind::malformed) {
  Strings result;
  for (const Diagnostic& diagnostic : list.diagnostics()) {
    if (diagnostic.kind != kind) continue;
    result.push_back(std::to_string(diagnostic.line) + ':' + std::to_string(diagnostic.column));
  }
  return result;
}

RuleSet compiled(RuleList& list) {
  std::optional<RuleSet> rules = compile_to_search(list);
  if (!rules) throw Error("no rule is left");
  return std::move(*rules);
}

// Each as "name@end".
Strings ends(RuleList list, std::string_view input) {
  const RuleSet rules = compiled(list);
  Strings result;
  Scanner(rules.database()).scan(input, [&](const Match& match) {
    result.push_back(std::string(rules.name(match.id)) + '@' + std::to_string(match.end));
  });
  return result;
}

TEST(PlainList, TakesEveryLineThatIsNotBlank) {
  const RuleList list = read("a+\n\n \t\n#b\n c");
  EXPECT_EQ(texts(list), (Strings{"a+", "#b", " c"}));
  EXPECT_EQ(list.origins.back().line, 5U);
  EXPECT_EQ(list.patterns[0].flags, Flags::multi_line | Flags::crlf);
}

TEST(PlainList, ReadsTheSameHoweverItWasSaved) {
  for (const std::string& content :
       {std::string("café\n\n😀+\n"),
        std::string("\xEF\xBB\xBF"
                    "café\r\n\r\n😀+"),
        std::string("café\r\r😀+\r"), std::string("café\n\n\xEF\xBB\xBF😀+"),
        encoded(u"\uFEFFcafé\r\n\r\n😀+\r\n"), encoded(u"\uFEFFcafé\n\n😀+", true),
        encoded(u"café\r\n\r\n😀+\r\n"), encoded(U"\uFEFFcafé\n\n😀+"),
        encoded(U"\uFEFFcafé\n\n😀+", true)}) {
    const RuleList list = read(content);
    ASSERT_EQ(texts(list), (Strings{"café", "😀+"})) << content;
    EXPECT_EQ(list.origins.back().line, 3U);
  }
}

TEST(PlainList, MatchesCharactersOnlyWhereThePatternSpeaksOfThem) {
  for (const char* text : {"é", R"(\p{L})", R"(\PL)", R"(\x{100})", R"(a\X)", R"(\Qa\E\pL)"}) {
    EXPECT_TRUE(has(read(text).patterns[0].flags, Flags::utf8)) << text;
  }
  for (const char* text : {"e", R"(\xe9)", R"(\x{ff})", R"(\\p)", R"(\Q\p)", "\\"}) {
    EXPECT_FALSE(has(read(text).patterns[0].flags, Flags::utf8)) << text;
  }
}

TEST(PlainList, RefusesALegacyCodePage) {
  const RuleList list = read("tea\ncaf\xE9\n");
  EXPECT_EQ(texts(list), Strings{"tea"});
  EXPECT_EQ(places(list), Strings{"2:4"});
}

TEST(PlainList, WarnsOnceOfWhiteSpaceAtTheEnd) {
  const RuleList list = read("a\\ \nb \nc\t\n");
  EXPECT_EQ(texts(list), (Strings{"a\\ ", "b ", "c\t"}));
  EXPECT_EQ(places(list, Kind::doubtful), Strings{"2:2"});
}

TEST(PlainList, WarnsOfDelimitersWithoutIds) {
  EXPECT_EQ(places(read("/abc/i\n/de+f/\n"), Kind::doubtful), Strings{"1:1"});
  EXPECT_EQ(places(read("/abc/i\n", {}, "plain"), Kind::doubtful), Strings{});
  for (const char* paths : {"/admin/\n/tmp/\n", "/usr/mix\n/usr/lib\n", "/\n/s\n", "miss\n"}) {
    EXPECT_EQ(places(read(paths), Kind::doubtful), Strings{}) << paths;
  }
}

TEST(RuleFile, IsRefusedIfItIsNoText) {
  EXPECT_THROW(read(std::string("abc\n\0\1\2", 7)), Error);
  RuleList list;
  EXPECT_THROW(read_file("/dev/zero", {}, {}, list), Error);
  EXPECT_THROW(read_file("/", {}, {}, list), Error);
}

TEST(IdList, ReadsFlagsAndParameters) {
  const RuleList list = read(
      "# comment\n7:/a/b/ism \n  8:/x/H8WVLPQ{min_offset=2, max_offset=9,min_length=1}\n9:/7&8/C");
  ASSERT_EQ(texts(list), (Strings{"a/b", "x", "7&8"}));
  EXPECT_EQ(list.patterns[0].name, "7");
  EXPECT_EQ(list.patterns[0].flags, Flags::caseless | Flags::dot_all | Flags::multi_line);
  const Pattern& second = list.patterns[1];
  EXPECT_EQ(second.flags, Flags::first_only | Flags::utf8 | Flags::unicode_classes | Flags::quiet);
  EXPECT_EQ(second.min_offset, 2U);
  EXPECT_EQ(second.max_offset, 9U);
  EXPECT_EQ(second.min_length, 1U);
  EXPECT_EQ(list.patterns[2].flags, Flags::combination);
}

TEST(IdList, NamesThePlaceOfEachFault) {
  const RuleList list = read(
      ":/a/\n2/a/\n3:/a\n4:/a/iz\n5:/a/{size=1}\n6:/a/{min_offset=}\n7:/a/{min_offset=1\n"
      "4294967296:/a/\n9:/a/i s\n10:/near/{edit_distance=1}\n11:/fine/");
  EXPECT_EQ(places(list),
            (Strings{"1:1", "2:2", "3:5", "4:7", "5:7", "6:18", "7:19", "8:1", "9:8"}));
  ASSERT_EQ(texts(list), (Strings{"near", "fine"}));
  EXPECT_EQ(list.patterns.front().edit_distance, 1U);
}

TEST(Formats, AreToldByContentUnlessNamed) {
  EXPECT_EQ(texts(read("80:/index\nfoo")), (Strings{"80:/index", "foo"}));
  EXPECT_EQ(texts(read("1:/a/", {}, "plain")), Strings{"1:/a/"});
  EXPECT_EQ(places(read("a\nb", {}, "hyperscan")), (Strings{"1:1", "2:1"}));
}

TEST(Compile, ReportsEveryBadRuleAndKeepsTheRest) {
  RuleList list = read("1:/a/\n22:/ab)/\n3:/(a)(?1)/\n4:/x**/\n5:/b/\n");
  const RuleSet rules = compiled(list);
  EXPECT_EQ(places(list), (Strings{"2:7", "4:6"}));
  EXPECT_EQ(places(list, Kind::unsupported).size(), 1U);
  ASSERT_EQ(rules.size(), 2U);
  EXPECT_EQ(rules.name(1), "5");
}

TEST(Compile, WidensOnlyTheRulesThatCannotStream) {
  RuleList list = read("(a+)\\1\nb(?!c)\nd(?=.*e)\n");
  const RuleSet rules = compiled(list);
  EXPECT_TRUE(list.diagnostics().empty());
  EXPECT_TRUE(rules.traits(0).inexact);
  EXPECT_FALSE(rules.traits(1).inexact);
  EXPECT_TRUE(rules.traits(2).inexact);
  EXPECT_FALSE(has(rules.pattern(0).flags, Flags::prefilter));
}

TEST(Compile, TakesARepeatedRuleOnce) {
  EXPECT_EQ(ends(read("a\nb\na\n"), "ab"), (Strings{"a@1", "b@2"}));
  EXPECT_EQ(ends(read("1:/a/\n1:/a/\n2:/a/\n"), "a").size(), 2U);
}

TEST(Compile, JoinsCombinationsByTheirIds) {
  EXPECT_EQ(ends(read("30:/a/Q\n20:/b/Q\n20:/c/Q\n10:/30&20/C\n"), "a c"), Strings{"10@3"});
}

TEST(Compile, NeverRunsACombinationWithoutAnOperand) {
  RuleList list = read("1:/a/\n2:/(a)(?1)/\n3:/1&!2/C\n4:/1&7/C\n");
  EXPECT_EQ(compiled(list).size(), 1U);
  EXPECT_EQ(places(list), Strings{"4:6"});
  EXPECT_EQ(places(list, Kind::unsupported).size(), 2U);
}

TEST(Compile, SavesWhatCanBeAdopted) {
  RuleList plain = read("5:/a+/\n6:/(b)\\1/\n");
  EXPECT_TRUE(RuleSet::adopt(compile_to_save(plain, {}).value_or(Database::compile({}))));
  RuleList first_only = read("5:/a+/H\n");
  EXPECT_FALSE(RuleSet::adopt(compile_to_save(first_only, {}).value_or(Database::compile({}))));
}

TEST(Database, OfAnotherProgramGoesByItsIds) {
  RuleList list;
  read_database(Database::compile({{"a", Flags::none, 70}, {"b"}}), "db", list);
  EXPECT_EQ(ends(std::move(list), "ab"), (Strings{"70@1", "b@2"}));
}

TEST(WholeWords, TouchNoWordCharacter) {
  const auto words = [](std::string_view rules, std::string_view input, bool fixed = false) {
    return ends(read(rules, {false, fixed, true}), input);
  };
  EXPECT_EQ(words("cat", "cats cat_ cat."), Strings{"cat@13"});
  EXPECT_EQ(words("a|b", "ab b"), Strings{"a|b@4"});
  EXPECT_EQ(words("c++", "c++x c++ xc++", true), Strings{"c++@8"});
  EXPECT_EQ(words("ко+т", "скот кот"), Strings{"ко+т@15"});
  EXPECT_EQ(words("(?x)a #note", "aa a"), Strings{"(?x)a #note@4"});
  EXPECT_EQ(words("\\Qa.", "a.b a."), Strings{"\\Qa.@6"});
  EXPECT_EQ(words("(*UTF)a.", "aéb aé"), Strings{"(*UTF)a.@8"});
  EXPECT_EQ(places(read("a)(b", {false, false, true})), Strings{"1:2"});
}

}  // namespace
}  // namespace statelane::rules
