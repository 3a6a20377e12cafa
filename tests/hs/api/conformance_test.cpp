#include "support/conformance.h"

#include <gtest/gtest.h>

#include "../client.h"

namespace statelane::test {
namespace {

Rule rule_of(const Pattern& pattern) {
  Rule rule{pattern.text, HS_FLAG_ALLOWEMPTY};
  if (has(pattern.flags, Flags::caseless)) rule.flags |= HS_FLAG_CASELESS;
  if (has(pattern.flags, Flags::dot_all)) rule.flags |= HS_FLAG_DOTALL;
  if (has(pattern.flags, Flags::multi_line)) rule.flags |= HS_FLAG_MULTILINE;
  if (has(pattern.flags, Flags::utf8)) rule.flags |= HS_FLAG_UTF8;
  if (has(pattern.flags, Flags::unicode_classes)) rule.flags |= HS_FLAG_UCP;
  rule.ext = {HS_EXT_FLAG_MIN_OFFSET | HS_EXT_FLAG_MAX_OFFSET | HS_EXT_FLAG_MIN_LENGTH,
              pattern.min_offset,
              pattern.max_offset,
              pattern.min_length,
              pattern.edit_distance,
              pattern.hamming_distance};
  if (pattern.edit_distance != 0) rule.ext.flags |= HS_EXT_FLAG_EDIT_DISTANCE;
  if (pattern.hamming_distance != 0) rule.ext.flags |= HS_EXT_FLAG_HAMMING_DISTANCE;
  return rule;
}

std::string expected_of(const Case& sample, bool starts) {
  Hits hits;
  for (std::size_t i = 0; i < sample.ends.size(); ++i) {
    hits.all.emplace_back(sample.ends[i], 0, starts ? (*sample.starts)[i] : 0);
  }
  return hits.text();
}

Pieces single_bytes(const std::string& input) {
  Pieces pieces;
  for (const char byte : input) pieces.emplace_back(1, byte);
  return pieces;
}

void check_entry(const Entry& entry, bool starts) {
  Rule rule = rule_of(entry.pattern);
  if (starts) rule.flags |= HS_FLAG_SOM_LEFTMOST;
  const Compiled block = try_compile({rule});
  ASSERT_EQ(block.code, HS_SUCCESS) << block.message;
  const Db vectored = compile({rule}, HS_MODE_VECTORED);
  const Compiled streaming = try_compile({rule}, kStreamWithStarts);
  ASSERT_TRUE(streaming.db || !entry.needs.empty()) << streaming.message;
  const Scratch scratch = scratch_for(block.db.get());
  for (const Case& sample : entry.cases) {
    if (starts && !sample.starts) continue;
    const std::string expected = expected_of(sample, starts);
    const std::size_t half = sample.input.size() / 2;
    const Pieces halves{sample.input.substr(0, half), sample.input.substr(half)};
    ASSERT_EQ(scan_block(block.db.get(), scratch.get(), sample.input), expected) << sample.input;
    ASSERT_EQ(scan_vector(vectored.get(), scratch.get(), halves), expected) << sample.input;
    if (!streaming.db) continue;
    ASSERT_EQ(scan_stream(streaming.db.get(), scratch.get(), single_bytes(sample.input)), expected)
        << sample.input;
  }
}

class HsConformance : public testing::TestWithParam<std::string_view> {};

TEST_P(HsConformance, GivesTheEndsAndStartsInEveryMode) {
  const std::vector<Entry> entries = load_conformance(GetParam());
  if (entries.empty()) GTEST_SKIP() << "it is only in the shared data; set STATELANE_SHARED";
  for (const Entry& entry : entries) {
    SCOPED_TRACE(entry.id + " " + entry.pattern.text);
    check_entry(entry, false);
    const auto has_starts = [](const Case& sample) { return sample.starts.has_value(); };
    if (std::any_of(entry.cases.begin(), entry.cases.end(), has_starts)) check_entry(entry, true);
  }
}

INSTANTIATE_TEST_SUITE_P(Files, HsConformance, testing::ValuesIn(kConformanceFiles));
INSTANTIATE_TEST_SUITE_P(WithErrors, HsConformance, testing::Values("approximate"));

TEST(HsInvalidPatterns, AreRefusedWithTheirPlace) {
  for (const Entry& entry : load_conformance("invalid")) {
    const Compiled compiled = try_compile({{"fine"}, rule_of(entry.pattern)});
    EXPECT_EQ(compiled.code, HS_COMPILER_ERROR) << entry.id;
    EXPECT_EQ(compiled.expression, 1) << entry.id;
    EXPECT_NE(compiled.message.find(" at index "), std::string::npos) << entry.id;
  }
}

}  // namespace
}  // namespace statelane::test
