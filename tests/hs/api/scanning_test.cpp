// What the library does beyond Hyperscan, and the ways in which real clients use it.
#include <gtest/gtest.h>

#include <climits>
#include <thread>

#include "../client.h"

namespace statelane::test {
namespace {

std::string matches(const std::vector<Rule>& rules, const std::string& input,
                    Syntax syntax = Syntax::regex) {
  const Db db = compile(rules, HS_MODE_BLOCK, syntax);
  return scan_block(db.get(), scratch_for(db.get()).get(), input);
}

TEST(HsCompile, AcceptsWhatHyperscanCannotDo) {
  EXPECT_EQ(matches({{"(?<=a)b(?!c)"}}, "abc ab"), "0:0-6");
  EXPECT_EQ(matches({{"(a|b)\\1"}}, "abba"), "0:0-3");
  EXPECT_EQ(matches({{"(?=b)"}}, "ab"), "0:0-1");
  EXPECT_EQ(matches({{"(?<=a)"}}, "ab"), "0:0-1");
  EXPECT_EQ(matches({{"b+", HS_FLAG_SOM_LEFTMOST | HS_FLAG_SINGLEMATCH}}, "abb"), "0:1-2");
  EXPECT_EQ(matches({{"a$", HS_FLAG_QUIET, 1}, {"1", HS_FLAG_COMBINATION, 2}}, "a\n"), "2:0-1");
}

TEST(HsCompile, AHammingDistanceMayBeAsLongAsAMatch) {
  const hs_expr_ext_t one{.flags = HS_EXT_FLAG_HAMMING_DISTANCE, .hamming_distance = 1};
  EXPECT_EQ(matches({{"a|bcd", 0, 0, one}}, "xyz"), "0:0-1 0:0-2 0:0-3");
  EXPECT_EQ(matches({{"^a?", HS_FLAG_ALLOWEMPTY, 0, one}}, "xy"), "0:0-0 0:0-1");
}

TEST(HsCompile, AScriptHasNoExtensions) {
  EXPECT_EQ(matches({{"\\p{Han}", HS_FLAG_UTF8}}, "\u6F22\u3002"), "0:0-3");
  EXPECT_EQ(matches({{"[\\P{Han}]", HS_FLAG_UTF8}}, "\u6F22\u3002"), "0:0-6");
}

TEST(HsCompile, LiteralsHoldAnyByte) {
  const std::string literal("\0.\xFF(", 4);
  EXPECT_EQ(matches({{literal, HS_FLAG_SOM_LEFTMOST}}, "x" + literal, Syntax::literal), "0:1-5");
  EXPECT_EQ(try_compile({{""}}, HS_MODE_BLOCK, Syntax::literal).message, "the literal is empty");
}

TEST(HsCompile, TheFirstExpressionDecidesWhetherAnIdIsQuiet) {
  EXPECT_EQ(matches({{"a", HS_FLAG_QUIET}, {"b"}}, "ab"), "");
  EXPECT_EQ(matches({{"a"}, {"b", HS_FLAG_QUIET}}, "ab"), "0:0-1 0:0-2");
}

TEST(HsCompile, ErrorsNameTheExpressionAndTheCause) {
  const Compiled approximate =
      try_compile({{"a"}, {"abc", 0, 1, {.flags = 8, .edit_distance = 3}}});
  EXPECT_EQ(approximate.expression, 1);
  EXPECT_TRUE(approximate.message.starts_with("at a distance of 3 everything matches"));
  EXPECT_EQ(try_compile({{"a"}, {"(b)\\1"}}, HS_MODE_STREAM).expression, 1);
  EXPECT_EQ(try_compile({{"a"}, {"0&7", HS_FLAG_COMBINATION, 1}}).message,
            "no pattern has the id 7 at index 2");
}

TEST(HsCompile, SurvivesTheNullPointersThatHyperscanDoesNot) {
  const char* const text = nullptr;
  hs_database_t* db = nullptr;
  hs_compile_error_t* error = nullptr;
  EXPECT_EQ(hs_compile(nullptr, 0, HS_MODE_BLOCK, nullptr, nullptr, nullptr), HS_COMPILER_ERROR);
  ASSERT_EQ(hs_compile_multi(&text, nullptr, nullptr, 1, HS_MODE_BLOCK, nullptr, &db, &error),
            HS_COMPILER_ERROR);
  EXPECT_STREQ(error->message, "the expression is NULL");
  hs_free_compile_error(error);
}

TEST(HsCompile, AcceptsThePlatformThatItDescribes) {
  hs_platform_info_t platform;
  ASSERT_EQ(hs_populate_platform(&platform), HS_SUCCESS);
  hs_database_t* db = nullptr;
  hs_compile_error_t* error = nullptr;
  ASSERT_EQ(hs_compile_lit("a", 0, 1, HS_MODE_BLOCK, &platform, &db, &error), HS_SUCCESS);
  EXPECT_EQ(error, nullptr);
  EXPECT_EQ(scan_block(db, scratch_for(db).get(), "a"), "0:0-1");
  hs_free_database(db);
}

std::vector<unsigned> info_of(const char* text) {
  hs_expr_info_t* info = nullptr;
  hs_compile_error_t* error = nullptr;
  must(hs_expression_info(text, 0, &info, &error));
  const hs_expr_info_t found = *info;
  std::free(info);
  return {found.min_width, found.max_width, found.unordered_matches != 0, found.matches_at_eod != 0,
          found.matches_only_at_eod != 0};
}

TEST(HsExpressionInfo, CoversWhatHyperscanRefuses) {
  using Info = std::vector<unsigned>;
  EXPECT_EQ(info_of("ab(?!c)"), (Info{2, 2, 1, 1, 0}));
  EXPECT_EQ(info_of("(?!abc)a"), (Info{1, 1, 1, 1, 0}));
  EXPECT_EQ(info_of("(?<=a)b"), (Info{1, 1, 0, 0, 0}));
  EXPECT_EQ(info_of("(ab)\\1"), (Info{2, UINT_MAX, 0, 0, 0}));
  EXPECT_EQ(info_of("((a{65535}){65535}){2}"), (Info{UINT_MAX, UINT_MAX, 0, 0, 0}));
}

TEST(HsScan, AWorkLimitIsAnErrorAfterTheOtherMatches) {
  const Db db = compile({{"^(a+)+\\1b\\1c", 0, 1}, {"c", 0, 2}});
  const Scratch scratch = scratch_for(db.get());
  const std::string input = std::string(60, 'a') + "b" + std::string(70, 'a') + "c";
  Hits hits;
  EXPECT_EQ(hs_scan(db.get(), input.data(), input.size(), 0, scratch.get(), Hits::keep, &hits),
            HS_UNKNOWN_ERROR);
  EXPECT_EQ(hits.text(), "2:0-132");
  EXPECT_EQ(scan_block(db.get(), scratch.get(), "aabac"), "1:0-5 2:0-5");
}

TEST(HsScan, ACallbacksExceptionBecomesACode) {
  const Db db = compile({{"a"}});
  const Scratch scratch = scratch_for(db.get());
  auto fail = [] { throw std::runtime_error("from a callback"); };
  EXPECT_EQ(hs_scan(db.get(), "a", 1, 0, scratch.get(), run_inside<decltype(fail)>, &fail),
            HS_UNKNOWN_ERROR);
  EXPECT_EQ(scan_block(db.get(), scratch.get(), "a"), "0:0-1");
}

TEST(HsScan, TakesAVectorOfManyPieces) {
  const Db db = compile({{"a{100}"}}, HS_MODE_VECTORED);
  EXPECT_EQ(scan_vector(db.get(), scratch_for(db.get()).get(), Pieces(100, "a")), "0:0-100");
}

TEST(HsScan, StartsAreExactPastTheHorizon) {
  const Db db =
      compile({{"xa.*b", HS_FLAG_SOM_LEFTMOST}}, HS_MODE_STREAM | HS_MODE_SOM_HORIZON_SMALL);
  EXPECT_EQ(
      scan_stream(db.get(), scratch_for(db.get()).get(), {".xa", std::string(70'000, '.'), "b"}),
      "0:1-70004");
}

TEST(HsScratch, ServesADatabaseThatItWasNotMadeFor) {
  const Scratch scratch = scratch_for(compile({{"a"}}).get());
  EXPECT_EQ(scan_block(compile({{"b.*c"}, {"d"}}).get(), scratch.get(), "abcd"), "0:0-3 0:0-4");
}

TEST(HsScratch, IsNotFooledByANewDatabaseAtAnOldAddress) {
  const std::string first = serialize(compile({{"aa"}}).get());
  const std::string second = serialize(compile({{"bb"}}).get());
  std::vector<long long> room(first.size() + second.size());
  auto* db = reinterpret_cast<hs_database_t*>(room.data());
  must(hs_deserialize_database_at(first.data(), first.size(), db));
  const Scratch scratch = scratch_for(db);
  EXPECT_EQ(scan_block(db, scratch.get(), "aabb"), "0:0-2");
  must(hs_deserialize_database_at(second.data(), second.size(), db));
  EXPECT_EQ(scan_block(db, scratch.get(), "aabb"), "0:0-4");
}

// As Suricata does: bounded single-match literals, and one scratch, cloned for each thread.
TEST(HsThreads, ClonesOfOneScratchServeManyDatabases) {
  std::vector<Db> databases;
  hs_scratch_t* prototype = nullptr;
  for (unsigned id = 0; id < 50; ++id) {
    const hs_expr_ext_t bounds{HS_EXT_FLAG_MIN_OFFSET | HS_EXT_FLAG_MAX_OFFSET, 3, 9};
    databases.push_back(compile({{"\\x00\\xff", HS_FLAG_SINGLEMATCH, id, bounds}}));
    must(hs_alloc_scratch(databases.back().get(), &prototype));
  }
  const Scratch owned(prototype);
  databases.pop_back();  // a scratch never hears of this
  const auto work = [&] {
    hs_scratch_t* clone = nullptr;
    must(hs_clone_scratch(prototype, &clone));
    const Scratch scratch(clone);
    for (unsigned turn = 0; turn < 500; ++turn) {
      const unsigned id = turn * 11 % databases.size();
      EXPECT_EQ(scan_block(databases[id].get(), clone, {"\0\xFF\0\xFF\0\xFF", 6}),
                std::to_string(id) + ":0-4");
    }
  };
  const std::jthread first(work);
  const std::jthread second(work);
}

}  // namespace
}  // namespace statelane::test
