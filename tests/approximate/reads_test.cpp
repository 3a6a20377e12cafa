// Strings that are too long to be their own probe, beside the table of distances.
#include <gtest/gtest.h>

#include <numeric>

#include "statelane/statelane.h"
#include "support/random.h"

namespace statelane::test {
namespace {

// Each end with its leftmost start.
std::vector<Match> read_matches_by_table(const std::string& read, u32 errors,
                                         const std::string& text) {
  std::vector<std::optional<u64>> starts(text.size() + 1);
  std::vector<u32> column(read.size() + 1);
  for (std::size_t start = 0; start < text.size(); ++start) {
    std::iota(column.begin(), column.end(), 0);
    u32* const cells = column.data();
    const char* const bases = read.data();
    for (std::size_t at = start, least = 0; at < text.size() && least <= errors; ++at) {
      u32 diagonal = cells[0]++;
      least = cells[0];
      for (std::size_t i = 1, size = read.size(), base = u8(text[at]); i <= size; ++i) {
        const u32 gap = (cells[i] < cells[i - 1] ? cells[i] : cells[i - 1]) + 1;
        const u32 paired = diagonal + (u8(bases[i - 1]) == base ? 0 : 1);
        diagonal = cells[i];
        cells[i] = gap < paired ? gap : paired;
        least = cells[i] < least ? cells[i] : least;
      }
      if (column.back() <= errors && !starts[at + 1]) starts[at + 1] = start;
    }
  }
  std::vector<Match> matches;
  for (u64 end = 0; end < starts.size(); ++end) {
    if (starts[end]) matches.push_back({0, *starts[end], end});
  }
  return matches;
}

TEST(LongReads, HaveTheEndsAndStartsOfTheTable) {
  std::size_t total = 0;
  for (const u64 seed : seeds(24)) {
    Random random(seed);
    const std::string_view letters = random.pick({"AC", "ACGT"});
    const auto bases = [&](std::size_t size) {
      std::string drawn;
      while (drawn.size() < size) drawn += random.pick(letters);
      return drawn;
    };
    Pattern read(bases(random.pick(std::array{65, 100, 127, 128, 129, 200})), Flags::starts);
    read.edit_distance = random.between(1, 14);
    std::string text;
    for (int copy = 0; copy < 4; ++copy) {
      std::string erred = read.text;
      for (std::size_t left = random.below(read.edit_distance + 4); left > 0; --left)
        erred.replace(random.below(erred.size()), random.below(2), bases(random.below(2)));
      text += bases(random.skewed(0, 200)) + erred;
    }
    const std::vector<Match> expected = read_matches_by_table(read.text, read.edit_distance, text);
    total += expected.size();

    const Database database = Database::compile({read}, {.streams = true});
    Scanner scanner(database);
    std::vector<Match> found;
    const auto note = [&](const Match& match) { found.push_back(match); };
    scanner.scan(text, note);
    ASSERT_EQ(found, expected) << seed;
    found.clear();
    Stream stream(database);
    for (std::size_t at = 0, size = 0; at < text.size(); at += size)
      scanner.write(stream, text.substr(at, size = random.between(1, 500)), note);
    scanner.close(stream, note);
    ASSERT_EQ(found, expected) << seed;
  }
  EXPECT_GT(total, 200);
}

}  // namespace
}  // namespace statelane::test
