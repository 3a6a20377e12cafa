// The public face of rule files and searches.
#include "statelane/search/searcher.h"

#include <gtest/gtest.h>

#include "../rules/scratch.h"
#include "inputs/expansion.h"
#include "inputs/memory.h"

namespace statelane::test {
namespace {

std::vector<Result> results_in(Searcher& searcher, std::string_view bytes) {
  std::vector<Result> results;
  searcher.search_bytes(bytes, [&](const Result& result) { results.push_back(result); });
  return results;
}

TEST(Searcher, GivesWhatTheCommandPrints) {
  const Rules rules = Rules::parse("\xEF\xBB\xBFkey\\d+\r\nb)\r\n", {.ignore_case = true});
  EXPECT_EQ(rules.size(), 1U);
  ASSERT_EQ(rules.faults().size(), 1U);
  EXPECT_EQ(rules.faults()[0].line, 2U);
  EXPECT_EQ(rules.faults()[0].column, 2U);

  Searcher searcher(rules);
  const std::vector<Result> results = results_in(searcher, "a\n KEY12 key3");
  ASSERT_EQ(results.size(), 2U);
  const Result& first = results[0];
  EXPECT_EQ(std::tie(first.path, first.rule, first.text), std::tuple("-", "key\\d+", "KEY12"));
  EXPECT_EQ(std::tie(first.start, first.end, first.line, first.column), std::tuple(3U, 8U, 2U, 2U));
  EXPECT_TRUE(results_in(searcher, "none").empty());
}

TEST(Searcher, ReportsAnInputThatIsMissing) {
  Scratch files;
  Searcher searcher(Rules::load({files.write("rules", "key")}), {.threads = 2});
  const SearchSummary summary =
      searcher.search_paths({files.path("absent"), files.path("rules")}, [](const Result&) {});
  EXPECT_TRUE(summary.matched);
  ASSERT_EQ(summary.troubles.size(), 1U);
  EXPECT_TRUE(summary.troubles[0].starts_with(files.path("absent")));
  EXPECT_THROW(Searcher(Rules::parse("(")), Error);
}

TEST(Searcher, IsUsableAfterACallbackStopsOrThrows) {
  std::string text;
  while (text.size() < 1'000'000) text += "key" + std::string(997, ' ');
  Searcher searcher(Rules::parse("key +"), {.threads = 3});
  int calls = 0;
  searcher.search_bytes(text,
                        [&](const Result&) { return ++calls < 400 ? Next::proceed : Next::stop; });
  EXPECT_EQ(calls, 400);
  EXPECT_THROW(searcher.search_bytes(text, [&](const Result&) { results_in(searcher, ""); }),
               Error);
  EXPECT_EQ(results_in(searcher, text).size(), 1000U);
}

TEST(Expansion, EndsAMemberPastTheAllowance) {
  inputs::Expansion expansion(1);
  inputs::Member member;
  for (u64 i = 0; i < inputs::Expansion::kAllowance / inputs::Expansion::kMemberCost; ++i) {
    expansion.meter(member);
  }
  EXPECT_FALSE(expansion.exceeded());
  member.reader = std::make_unique<inputs::StringReader>("more");
  expansion.meter(member);
  std::array<u8, 4> buffer{};
  EXPECT_THROW(static_cast<void>(member.reader->read(buffer)), Error);
}

}  // namespace
}  // namespace statelane::test
