// What Scanner and Stream promise their callers.
#include <thread>

#include "scan/harness.h"

namespace statelane::test {
namespace {

Matches matches_of(const std::vector<Pattern>& patterns, std::string_view input) {
  Scanner scanner(Database::compile(patterns));
  return scan_block(scanner, input);
}

TEST(Scanner, ReportsEachIdAndEndOnce) {
  EXPECT_EQ(matches_of({{"ab", Flags::starts, 7}, {"b|cab", Flags::starts, 7}, "b"}, "ab cab"),
            (Matches{{2, 0, 2}, {7, 0, 2}, {2, 0, 6}, {7, 3, 6}}));
}

TEST(Scanner, TakesEmptySetsAndEmptyBlocks) {
  EXPECT_EQ(matches_of({}, "abc"), Matches{});
  Scanner scanner(Database::compile({"a*", "b"}));
  Matches found;
  scanner.scan({}, [&](const Match& match) { found.push_back(match); });
  EXPECT_EQ(found, (Matches{{0, 0, 0}}));
}

TEST(Scanner, ReportsTheFirstMatchOfEachBlockOnly) {
  Scanner scanner(Database::compile({{"a+", Flags::first_only}, {"b", Flags::quiet}}));
  EXPECT_EQ(scan_block(scanner, "baaa"), (Matches{{0, 0, 2}}));
  EXPECT_EQ(scan_block(scanner, "aa"), (Matches{{0, 0, 1}}));
}

TEST(Scanner, FindsLiteralsOfAnyBytes) {
  const std::string literal("a\0.\xff", 4);
  EXPECT_EQ(matches_of({{literal, Flags::literal}}, "x" + literal), (Matches{{0, 0, 5}}));
  const std::string lower = "abcdefghijklmnopqrstuvwxyzabcdefghijk";
  EXPECT_EQ(matches_of({{lower, Flags::literal | Flags::caseless}, {"0", Flags::literal}},
                       "0ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijK"),
            (Matches{{1, 0, 1}, {0, 0, 38}}));
}

// Interrupts a scan at each of its matches in turn; the next scan must not notice.
template <class Interrupt>
void expect_to_recover(Interrupt interrupt) {
  const std::vector<Pattern> patterns{
      "needle", "n[a-z]+e", {"(?:e|d)+l", Flags::starts}, {"e", Flags::first_only},
      "(e)\\1", "e(?=d)"};
  const std::string input = "a needle, needles and a needle";
  const Matches expected = Reference(patterns).matches(input);
  for (const Tuning::Verify confirm : kVerifies) {
    Scanner scanner =
        Access::scanner(Database::compile(patterns), {.verify = confirm, .window = 9});
    for (std::size_t last = 1; last <= expected.size(); ++last) {
      EXPECT_EQ(interrupt(scanner, input, last), last);
      EXPECT_EQ(scan_block(scanner, input), expected);
    }
  }
}

TEST(Scanner, StopsWhenAsked) {
  expect_to_recover([](Scanner& scanner, std::string_view input, std::size_t last) {
    std::size_t calls = 0;
    const auto count = [&](const Match&) { return ++calls == last ? Next::stop : Next::proceed; };
    EXPECT_EQ(scanner.scan(input, count), Next::stop);
    return calls;
  });
}

TEST(Scanner, LetsACallbackThrow) {
  expect_to_recover([](Scanner& scanner, std::string_view input, std::size_t last) {
    std::size_t calls = 0;
    const auto count = [&](const Match&) {
      if (++calls == last) throw std::domain_error("enough");
    };
    EXPECT_THROW(scanner.scan(input, count), std::domain_error);
    return calls;
  });
}

TEST(Scanner, ScansEachBlockOfABatchByItself) {
  Scanner scanner(Database::compile({"^ab", {"b", Flags::first_only}}));
  const std::array<std::string_view, 5> blocks{"a", "bb", "", "abb", "b"};
  std::vector<Matches> found(blocks.size());
  const auto keep = [&](std::size_t index, const Match& match) { found[index].push_back(match); };
  EXPECT_EQ(scanner.scan_batch(blocks, keep), Next::proceed);
  found[3] = sorted(found[3]);
  EXPECT_EQ(found,
            (std::vector<Matches>{{}, {{1, 0, 1}}, {}, {{0, 0, 2}, {1, 0, 2}}, {{1, 0, 1}}}));

  std::size_t calls = 0;
  const auto stop = [&](std::size_t, const Match&) { return ++calls, Next::stop; };
  EXPECT_EQ(scanner.scan_batch(blocks, stop), Next::stop);
  EXPECT_EQ(calls, 1U);
}

TEST(Scanner, ReportsAWorkLimitAfterTheOtherMatches) {
  Scanner scanner(Database::compile({"end", "(a+)+\\1b"}));
  Matches found;
  try {
    scanner.scan(std::string(300, 'a') + "b end", [&](const Match& m) { found.push_back(m); });
    ADD_FAILURE() << "no limit was reached";
  } catch (const LimitError& error) {
    EXPECT_EQ(error.index(), 1U);
  }
  ASSERT_FALSE(found.empty());
  EXPECT_EQ(found.back(), (Match{0, 0, 305}));
  EXPECT_EQ(scan_block(scanner, "aab"), (Matches{{1, 0, 3}}));
}

TEST(Stream, ReportsAMatchAsSoonAsItIsCertain) {
  Scanner scanner(Database::compile({"ab", "ab(?=c|def)", "ab(?!de)", "ab$", "ab\\b"}));
  Stream stream(scanner.database());
  EXPECT_EQ(write_piece(scanner, stream, "ab"), (Matches{{0, 0, 2}}));
  EXPECT_EQ(write_piece(scanner, stream, "c"), (Matches{{1, 0, 2}, {2, 0, 2}}));
  EXPECT_EQ(write_piece(scanner, stream, "abd"), (Matches{{0, 0, 5}}));
  EXPECT_EQ(write_piece(scanner, stream, "e"), Matches{});
  EXPECT_EQ(write_piece(scanner, stream, "f"), (Matches{{1, 0, 5}}));
  EXPECT_EQ(write_piece(scanner, stream, "ab\n"), (Matches{{0, 0, 10}, {2, 0, 10}, {4, 0, 10}}));
  EXPECT_EQ(close_stream(scanner, stream), (Matches{{3, 0, 10}}));
  EXPECT_EQ(stream.offset(), 0U);
}

TEST(Stream, CopiesGoTheirOwnWays) {
  Scanner scanner(Database::compile({{"<.*>", Flags::starts}}));
  Stream stream(scanner.database());
  EXPECT_EQ(write_piece(scanner, stream, " <" + std::string(5000, 'x')), Matches{});
  Stream copy = stream;
  EXPECT_EQ(write_piece(scanner, stream, "\n>"), Matches{});
  EXPECT_EQ(write_piece(scanner, copy, ">"), (Matches{{0, 1, 5003}}));
  EXPECT_EQ(copy.offset(), 5003U);
}

TEST(Stream, ResetForgetsEverything) {
  Scanner scanner(Database::compile({{"^a", Flags::first_only}, "a.*b", "a$"}));
  Stream stream(scanner.database());
  EXPECT_EQ(write_piece(scanner, stream, "a"), (Matches{{0, 0, 1}}));
  stream.reset();
  EXPECT_EQ(write_piece(scanner, stream, "b"), Matches{});
  stream.reset();
  EXPECT_EQ(write_piece(scanner, stream, "ax"), (Matches{{0, 0, 1}}));
}

TEST(Stream, StaysStoppedUntilItIsReset) {
  Scanner scanner(Database::compile({"a"}));
  Stream stream(scanner.database());
  EXPECT_EQ(scanner.write(stream, "aa", [](const Match&) { return Next::stop; }), Next::stop);
  stream = Stream::expand(scanner.database(), stream.compress());
  EXPECT_EQ(scanner.write(stream, "a", [](const Match&) { ADD_FAILURE(); }), Next::stop);
  stream.reset();
  const auto refuse = [](const Match&) { throw std::domain_error("no"); };
  EXPECT_THROW(scanner.write(stream, "a", refuse), std::domain_error);
  EXPECT_EQ(write_piece(scanner, stream, "a"), Matches{});
  stream.reset();
  EXPECT_EQ(write_piece(scanner, stream, "a"), (Matches{{0, 0, 1}}));
}

TEST(Stream, BelongsToOneDatabase) {
  Scanner scanner(Database::compile({"a"}));
  Stream foreign(Database::compile({"b{300}c"}));
  EXPECT_THROW((void)write_piece(scanner, foreign, "a"), Error);
  Stream equal(Database::from_bytes(scanner.database().bytes()));
  EXPECT_EQ(write_piece(scanner, equal, "a"), (Matches{{0, 0, 1}}));
}

TEST(Stream, RefusesWhatCannotStream) {
  for (const char* text : {"(a+)\\1", "(?>a|ab)c", "a(?=.*b)"}) {
    const Database database = Database::compile({"x", text});
    EXPECT_FALSE(database.can_stream()) << text;
    EXPECT_THROW(Stream{database}, PatternError) << text;
    try {
      (void)Database::compile({"x", text}, {.streams = true});
      ADD_FAILURE() << text;
    } catch (const PatternError& error) {
      EXPECT_EQ(error.index(), 1U);
      EXPECT_EQ(error.kind(), PatternError::Kind::unsupported);
    }
  }
}

TEST(Threads, ShareADatabase) {
  Generator generator(5);
  std::vector<Pattern> patterns = generator.patterns(30);
  patterns.emplace_back("(ab)\\1");
  const std::string input = generator.input(patterns, 2000);
  const Matches expected = Reference(patterns).matches(input);
  const Database database = Database::compile(patterns);
  std::vector<std::jthread> threads;
  threads.reserve(kFilters.size());
  for (const Tuning::Filter filter : kFilters) {
    threads.emplace_back([&, filter] {
      Scanner scanner = Access::scanner(database, {.filter = filter, .learn_eagerly = true});
      for (int i = 0; i < 5; ++i) EXPECT_TRUE(scan_block(scanner, input) == expected);
    });
  }
}

TEST(Threads, HandAStreamOn) {
  Generator generator(6);
  const std::vector<Pattern> patterns = generator.patterns(20);
  const std::string input = generator.input(patterns, 1000);
  const Database database = Database::compile(patterns);
  Stream stream(database);
  Matches found;
  for (const std::string_view piece : cut_evenly(input, 97)) {
    std::thread([&] {
      Scanner scanner = Access::scanner(database, random_tuning(generator.random()));
      append(found, write_piece(scanner, stream, piece));
    }).join();
  }
  Scanner scanner(database);
  append(found, close_stream(scanner, stream));
  EXPECT_EQ(sorted(found), Reference(patterns).matches(input));
}

}  // namespace
}  // namespace statelane::test
