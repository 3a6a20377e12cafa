#include "scan/logic/combinations.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>
#include <string>

#include "statelane/scanner.h"

namespace statelane {
namespace {

using Ends = std::vector<std::pair<u32, u64>>;  // id and end
using Patterns = std::vector<Pattern>;

Pattern quiet(u32 id, std::string text) { return {std::move(text), Flags::quiet, id}; }

Pattern combination(std::string text, Flags flags = Flags::none, u32 id = 9) {
  return {std::move(text), flags | Flags::combination, id};
}

Patterns over_a_and_b(Pattern formula) {
  return {quiet(1, "a"), quiet(2, "b"), std::move(formula)};
}

Ends scan_block(Scanner& scanner, std::string_view input) {
  Ends ends;
  scanner.scan(input, [&](const Match& match) { ends.emplace_back(match.id, match.end); });
  return ends;
}

Ends scan_block(const Patterns& patterns, std::string_view input) {
  Scanner scanner(Database::compile(patterns));
  return scan_block(scanner, input);
}

// Takes the stream through its compressed form after each write.
Ends scan_stream(Scanner& scanner, std::string_view input, std::size_t piece) {
  Ends ends;
  const auto keep = [&](const Match& match) { ends.emplace_back(match.id, match.end); };
  Stream stream(scanner.database());
  for (std::size_t at = 0; at < input.size(); at += piece) {
    scanner.write(stream, input.substr(at, piece), keep);
    stream = Stream::expand(scanner.database(), stream.compress());
  }
  scanner.close(stream, keep);
  return ends;
}

Ends sorted(Ends ends) {
  std::sort(ends.begin(), ends.end());
  return ends;
}

TEST(Combinations, MatchWhereAnOperandDoesAndTheFormulaHolds) {
  EXPECT_EQ(scan_block(over_a_and_b(combination("1&2")), "xaxbxa"), (Ends{{9, 4}, {9, 6}}));
  EXPECT_EQ(scan_block(over_a_and_b(combination("1 & !2")), "xaxbxa"), (Ends{{9, 2}}));
  EXPECT_EQ(scan_block(over_a_and_b(combination("!!1")), "xaxbx"), (Ends{{9, 2}}));
  EXPECT_EQ(scan_block(over_a_and_b(combination("2")), "xaxbx"), (Ends{{9, 4}}));
}

TEST(Combinations, NotBindsBeforeAndBeforeOr) {
  EXPECT_EQ(scan_block(over_a_and_b(combination("1|2&!1")), "a"), (Ends{{9, 1}}));
  EXPECT_EQ(scan_block(over_a_and_b(combination("(1|2)&!1")), "a"), Ends{});
  EXPECT_EQ(scan_block(over_a_and_b(combination("!1&2")), "a"), Ends{});
  EXPECT_EQ(scan_block(over_a_and_b(combination("!(1&2)")), "a"), (Ends{{9, 1}}));
}

TEST(Combinations, AreJudgedAfterAllTheMatchesAtAnOffset) {
  EXPECT_EQ(scan_block({quiet(1, "ab"), quiet(2, "b"), combination("1&!2|2&!1")}, "ab"), Ends{});
}

TEST(Combinations, MatchAtTheEndOnlyIfNoOperandMatched) {
  EXPECT_EQ(scan_block(over_a_and_b(combination("1|!2")), "xxx"), (Ends{{9, 3}}));
  EXPECT_EQ(scan_block(over_a_and_b(combination("1|!2")), "axx"), (Ends{{9, 1}}));
  EXPECT_EQ(scan_block(over_a_and_b(combination("!1")), ""), (Ends{{9, 0}}));
}

TEST(Combinations, KeepTheirOwnBoundsAndFirstOnly) {
  Pattern bounded = combination("1|2");
  bounded.min_offset = 2;
  bounded.max_offset = 3;
  EXPECT_EQ(scan_block(over_a_and_b(bounded), "abab"), (Ends{{9, 2}, {9, 3}}));
  bounded.flags |= Flags::first_only;
  EXPECT_EQ(scan_block(over_a_and_b(bounded), "abab"), (Ends{{9, 2}}));
  bounded.text = "!1";
  EXPECT_EQ(scan_block(over_a_and_b(bounded), "xxxx"), Ends{});
}

TEST(Combinations, QuietPatternsAndCombinationsAreNeverReported) {
  EXPECT_EQ(scan_block({quiet(1, "a"), {"b", Flags::none, 2}}, "ab"), (Ends{{2, 2}}));
  EXPECT_EQ(scan_block(over_a_and_b(combination("1|2", Flags::quiet)), "ab"), Ends{});
}

TEST(Combinations, ASharedIdIsReportedOnceAtEachEnd) {
  const Patterns patterns{quiet(1, "a"), quiet(2, "b"), combination("1|2"), combination("1&2"),
                          Pattern("b|c", Flags::none, 9)};
  EXPECT_EQ(scan_block(patterns, "abc"), (Ends{{9, 1}, {9, 2}, {9, 3}}));
}

TEST(Combinations, AnOperandKeepsItsStart) {
  Scanner scanner(Database::compile({{"a+", Flags::starts, 1}, combination("1")}));
  std::vector<Match> matches;
  scanner.scan("xa", [&](const Match& match) { matches.push_back(match); });
  EXPECT_EQ(matches, (std::vector<Match>{{1, 1, 2}, {9, 0, 2}}));
}

TEST(Combinations, AStoppedScanLeavesNothingBehind) {
  Scanner scanner(Database::compile(over_a_and_b(combination("1|2"))));
  int calls = 0;
  const auto stop = [&](const Match&) {
    ++calls;
    return Next::stop;
  };
  EXPECT_EQ(scanner.scan("abab", stop), Next::stop);
  EXPECT_EQ(calls, 1);
  EXPECT_EQ(scan_block(scanner, "xx"), Ends{});
}

TEST(Combinations, AWriteReportsWhatIsCertain) {
  Scanner scanner(Database::compile(over_a_and_b(combination("1&2"))));
  Stream stream(scanner.database());
  Ends ends;
  scanner.write(stream, "ab", [&](const Match& match) { ends.emplace_back(match.id, match.end); });
  EXPECT_EQ(ends, (Ends{{9, 2}}));
}

TEST(Combinations, BracketsNestToAnyDepth) {
  std::string text;
  for (int depth = 0; depth < 100'000; ++depth) text += "1&(";
  text += "2" + std::string(100'000, ')');
  EXPECT_EQ(scan_block(over_a_and_b(combination(text)), "ab"), (Ends{{9, 2}}));
}

std::string refusal_of(const Patterns& patterns) {
  try {
    static_cast<void>(Database::compile(patterns));
    return "accepted";
  } catch (const PatternError& error) {
    return std::to_string(error.index()) + ":" + std::to_string(error.position()) + " " +
           error.what();
  }
}

TEST(Combinations, BadOnesAreRefusedWithThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "2:0 expected a pattern's id, ! or ("},
      {"1&2|", "2:4 expected a pattern's id, ! or ("},
      {"1&-2", "2:2 expected a pattern's id, ! or ("},
      {"1 2", "2:2 expected &, | or )"},
      {"1&(2", "2:2 this ( is never closed"},
      {"1&2)", "2:3 this ) closes nothing"},
      {"1&4294967296", "2:2 this id is too large"},
      {"1&3", "2:2 no pattern has the id 3"},
      {"1&9", "2:2 a combination cannot be an operand of a combination"},
  };
  for (const auto& [text, refusal] : cases) {
    EXPECT_EQ(refusal_of(over_a_and_b(combination(text))), refusal);
  }
  Pattern lengthy = combination("1");
  lengthy.min_length = 1;
  EXPECT_EQ(refusal_of(over_a_and_b(lengthy)), "2:0 a combination cannot have a min_length");
  EXPECT_EQ(refusal_of({quiet(1, "a"), {"b", Flags::none, 1}}),
            "1:0 patterns that share an id must all be quiet, or none");
}

TEST(Combinations, ABadOneNeverMatchesAndTheRestRun) {
  std::vector<std::size_t> refused;
  const Patterns patterns{quiet(1, "a"), combination("1|7", Flags::none, 8), combination("1")};
  Scanner scanner(Database::compile(patterns, {.on_error = [&](const PatternError& error) {
                                      refused.push_back(error.index());
                                    }}));
  EXPECT_EQ(refused, std::vector<std::size_t>{1});
  EXPECT_EQ(scan_block(scanner, "a"), (Ends{{9, 1}}));
}

TEST(Combinations, AnyBytesAreAValidState) {
  scan::Combinations stage({quiet(1, "a$"), quiet(2, "b"), combination("1|!2")}, {});
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    std::vector<u8> state(stage.state_size());
    for (u8& byte : state) byte = static_cast<u8>(random());
    const auto check = [](const Match& match) { EXPECT_TRUE(match.id == 9 && match.end <= 5); };
    const detail::Sink sink = stage.begin(state, detail::sink_of(check), 5);
    EXPECT_EQ(sink.function(1, 0, 4, 0, sink.context), 0);
    EXPECT_EQ(stage.flush(), Next::proceed);
    EXPECT_EQ(stage.finish(5), Next::proceed);
  }
}

// A formula over four operands, with its truth table.
struct Truth {
  std::string text;
  unsigned table = 0;     // bit n: its value when n is the set of true operands
  unsigned operands = 0;  // the set that it names
};

Truth random_formula(std::mt19937& random, int depth) {
  constexpr std::array<unsigned, 4> kTables{0xAAAA, 0xCCCC, 0xF0F0, 0xFF00};
  const unsigned choice = random() % 4;
  if (depth == 0) return {std::to_string(choice), kTables[choice], 1U << choice};
  const Truth a = random_formula(random, depth - 1);
  if (choice == 0) return {"!" + a.text, ~a.table, a.operands};
  const Truth b = random_formula(random, depth - 1);
  const bool both = choice == 1;
  return {"(" + a.text + (both ? "&" : "|") + b.text + ")",
          both ? a.table & b.table : a.table | b.table, a.operands | b.operands};
}

Ends by_definition(const std::vector<Truth>& formulas, const Ends& operands, u64 size) {
  std::vector<unsigned> here(size + 1);
  for (const auto& [id, end] : operands) here[end] |= 1U << id;
  Ends ends = operands;
  for (u32 i = 0; i < formulas.size(); ++i) {
    unsigned seen = 0;
    for (u64 end = 0; end <= size; ++end) {
      const unsigned now = here[end] & formulas[i].operands;
      seen |= now;
      const bool judged = now != 0 || (end == size && seen == 0);
      if (judged && (formulas[i].table >> seen & 1) != 0) ends.emplace_back(4 + i, end);
    }
  }
  return sorted(ends);
}

TEST(Combinations, RandomOnesFollowTheDefinitionInBlocksAndStreams) {
  const std::vector<std::string> texts{"a",     "ab",      "b+",       "a$",      "b\\b",
                                       "a\\z",  "\\n",     "(?m)b$",   "^",       "a\\B",
                                       "(?m)^", "a(?=bb)", "b(?!.?a)", "(?<=a)b", "aa.*bb"};
  std::mt19937 random(2);
  for (int round = 0; round < 300; ++round) {
    Patterns patterns;
    for (int i = 0; i < 4; ++i) {
      const Flags flags = random() % 4 == 0 ? Flags::first_only : Flags::none;
      patterns.emplace_back(texts[random() % texts.size()], flags);
    }
    Scanner operands(Database::compile(patterns));
    std::vector<Truth> formulas;
    for (int depth = 1; depth <= 3; ++depth) {
      formulas.push_back(random_formula(random, depth));
      patterns.emplace_back(formulas.back().text, Flags::combination);
    }
    Scanner scanner(Database::compile(patterns, {.streams = true}));

    std::string input(random() % 12, ' ');
    for (char& byte : input) byte = "aabb \n"[random() % 6];
    SCOPED_TRACE("round " + std::to_string(round) + ", input " + input);
    const Ends expected = by_definition(formulas, scan_block(operands, input), input.size());
    const Ends block = scan_block(scanner, input);
    ASSERT_TRUE(std::is_sorted(block.begin(), block.end(),
                               [](auto a, auto b) { return a.second < b.second; }));
    ASSERT_EQ(sorted(block), expected);
    for (std::size_t piece = 1; piece <= input.size(); ++piece) {
      ASSERT_EQ(sorted(scan_stream(scanner, input, piece)), expected) << "pieces of " << piece;
    }
  }
}

}  // namespace
}  // namespace statelane
