// Matches at the edges of lanes, windows and blocks; huge inputs and repeats; hostile pairs.
#include <sys/mman.h>

#include <algorithm>

#include "scan/harness.h"

namespace statelane::test {
namespace {

struct Planted {
  const char* pattern;
  std::string_view text;
};

// No text holds a match of another's pattern.
constexpr auto kPlanted = std::to_array<Planted>({
    {"!", "!"},
    {"qz", "qz"},
    {"(?i)fox", "FoX"},
    {"lane", "lane"},
    {"seventh", "seventh"},
    {"(?i)a literal that is thirty-seven bytes!?x", "A literal that is THIRTY-seven bytesx"},
    {"[0-4][5-9][0-4][5-9]", "1627"},
    {"<[a-z]+key=\\w{40,}>", "<mykey=aaaaaaaaaabbbbbbbbbbccccccccccdddddddddd>"},
    {"\\bword\\b", "word"},
});

Database planted_database(std::size_t first, std::size_t last) {
  std::vector<Pattern> patterns;
  for (u32 id = first; id < last; ++id)
    patterns.emplace_back(kPlanted.at(id).pattern, Flags::starts, id);
  return Database::compile(patterns);
}

void expect_found(Scanner& scanner, u32 id, std::size_t before, std::size_t after) {
  const std::string_view text = kPlanted.at(id).text;
  const std::string input = std::string(before, ' ').append(text).append(after, ' ');
  ASSERT_EQ(scan_block(scanner, input), (Matches{{id, before, before + text.size()}}))
      << after << " bytes after";
}

void slide(Scanner& scanner, u32 id) {
  for (std::size_t pad = 0; pad <= 260 && !testing::Test::HasFailure(); ++pad) {
    // An odd number of scans, so that each shape meets both guard pages.
    expect_found(scanner, id, pad, 0);
    expect_found(scanner, id, 0, pad);
    expect_found(scanner, id, pad, 260 - pad);
  }
}

TEST(Edges, MatchesSlideAcrossLanesWindowsAndTails) {
  for (const std::string_view set : scan::instruction_sets()) {
    for (const Tuning::Filter filter : kFilters) {
      for (u32 id = 0; id < kPlanted.size(); ++id) {
        const Tuning usual{.filter = filter, .instruction_set = set};
        const Tuning narrow{.filter = filter, .window = 100, .instruction_set = set};
        SCOPED_TRACE(describe(usual) + " " + kPlanted.at(id).pattern);
        Scanner alone = Access::scanner(planted_database(id, id + 1), usual);
        slide(alone, id);
        Scanner together = Access::scanner(planted_database(0, kPlanted.size()), narrow);
        slide(together, id);
      }
    }
  }
}

TEST(Edges, MatchesSlideAcrossALongBlock) {
  constexpr std::size_t kSize = 150'000;
  const Database database = planted_database(0, kPlanted.size());
  std::string unit;
  for (const Planted& planted : kPlanted) unit.append(planted.text).append(" ");
  const Matches in_unit = [&] {
    Scanner scanner(database);
    return scan_block(scanner, unit);
  }();
  ASSERT_EQ(in_unit.size(), kPlanted.size());
  for (std::size_t shift = 0; shift < unit.size(); ++shift) {
    std::string input(shift, ' ');
    Matches expected;
    for (; input.size() < kSize; input += unit) {
      for (const Match& match : in_unit) {
        expected.push_back({match.id, match.start + input.size(), match.end + input.size()});
      }
    }
    for (const Tuning::Filter filter : kFilters) {
      Scanner scanner = Access::scanner(database, {.filter = filter});
      ASSERT_TRUE(scan_block(scanner, input) == expected) << shift << describe({.filter = filter});
    }
  }
}

TEST(Edges, ABlockOverFourGibibytes) {
  constexpr u64 kLine = u64{1} << 32;
  constexpr u64 kSize = kLine + 5000;
  void* map = mmap(nullptr, kSize, PROT_READ | PROT_WRITE,
                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (map == MAP_FAILED) GTEST_SKIP() << "4 GiB cannot be mapped";
  // Small pages share one page of zeros; huge ones may each take real memory.
  madvise(map, kSize, MADV_NOHUGEPAGE);
#ifdef MADV_POPULATE_READ
  madvise(map, kSize, MADV_POPULATE_READ);
#endif
  char* block = static_cast<char*>(map);
  for (const u64 at : {u64{10}, kLine - 3, kSize - 6}) std::copy_n("needle", 6, block + at);
  Pattern late("needle$");
  late.min_offset = kLine;
  Scanner scanner(Database::compile({{"needle", Flags::starts}, late}));
  Matches found;
  scanner.scan({block, kSize}, [&](const Match& match) { found.push_back(match); });
  munmap(map, kSize);
  EXPECT_EQ(
      sorted(found),
      (Matches{{0, 10, 16}, {0, kLine - 3, kLine + 3}, {0, kSize - 6, kSize}, {1, 0, kSize}}));
}

// In a block, and in a stream.
void expect_matches(const std::string& text, const std::string& input, const Matches& expected) {
  SCOPED_TRACE(text);
  Scanner with_starts(Database::compile({{text, Flags::starts}}));
  EXPECT_EQ(scan_block(with_starts, input), expected);
  EXPECT_EQ(scan_stream(with_starts, cut_evenly(input, 30'000)), expected);
  Matches ends = expected;
  for (Match& match : ends) match.start = 0;
  Scanner scanner(Database::compile({{text}}));
  EXPECT_EQ(scan_block(scanner, input), ends);
  EXPECT_EQ(scan_stream(scanner, cut_evenly(input, 30'000)), ends);
}

TEST(Edges, RepeatsOf65535) {
  const auto framed = [](std::size_t size) { return "<" + std::string(size, 'a') + ">"; };
  const std::string input = framed(65534) + framed(65535) + framed(65536);
  expect_matches("<a{65535}>", input, {{0, 65536, 131073}});
  expect_matches("<[a-z]{0,65535}>", input, {{0, 0, 65536}, {0, 65536, 131073}});
  expect_matches("<\\w{65535,}>", input, {{0, 65536, 131073}, {0, 131073, 196611}});
  expect_matches("<(?:a|bc){65535}>", input, {{0, 65536, 131073}});
}

// Time that grew faster than the input would not let this test end.
TEST(Edges, HostilePairs) {
  constexpr u64 kRun = 300'000;
  const std::string run(kRun, 'a');
  expect_matches("(a+)+b", run, {});
  expect_matches("(a+)+b", run + "b", {{0, 0, kRun + 1}});
  expect_matches("(a|aa)*c", run + "c", {{0, 0, kRun + 1}});
  expect_matches("(.*a){20}$", run, {{0, 0, kRun}});
  expect_matches("a.{1000}b", run + "b", {{0, kRun - 1001, kRun + 1}});
  expect_matches("(?:a*a*)*(?<=aa)(?!a)b", run + "b", {{0, 0, kRun + 1}});
}

TEST(Edges, MoreDfaStatesThanAnyBudget) {
  Random random(1);
  std::string input;
  while (input.size() < 400'000) input += random.pick({"a", "b"});
  Matches expected;
  for (u64 end = 25; end <= input.size(); ++end) {
    if (input[end - 25] == 'a' && input[end - 1] == 'b') expected.push_back({0, 0, end});
  }
  for (const Tuning::Verify confirm : kVerifies) {
    Scanner scanner = Access::scanner(Database::compile({"a[ab]{23}b"}), {.verify = confirm});
    EXPECT_TRUE(scan_block(scanner, input) == expected) << describe({.verify = confirm});
    EXPECT_LT(scanner.memory(), std::size_t{64} << 20);
  }
}

}  // namespace
}  // namespace statelane::test
