// Compiling, saving and loading, and the refusal of damaged bytes.
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "scan/harness.h"

namespace statelane::test {
namespace {

std::vector<Pattern> stored_patterns() {
  Pattern bounded("b[a-z]+", Flags::caseless | Flags::starts, 40);
  bounded.name = "bounded";
  bounded.min_offset = 2;
  bounded.max_offset = 900;
  bounded.min_length = 3;
  return {"needle", bounded, {"é.*z", Flags::utf8 | Flags::first_only}};
}

constexpr std::string_view kStoredInput = "a needle, a Box, é to z";

void expect_stored_patterns(const Database& database) {
  ASSERT_EQ(database.size(), 3U);
  EXPECT_EQ(describe(database.pattern(1)), describe(stored_patterns()[1]));
  EXPECT_EQ(database.pattern(1).name, "bounded");
  Scanner scanner(database);
  EXPECT_EQ(scan_block(scanner, kStoredInput), (Matches{{0, 0, 8}, {40, 12, 15}, {2, 0, 24}}));
}

template <class Read>
void expect_damage_refused(const std::string& bytes, Read read) {
  EXPECT_THROW(read(bytes + '\0'), FormatError);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    ASSERT_THROW(read(bytes.substr(0, at)), FormatError) << "cut at " << at;
    std::string altered = bytes;
    altered[at] = static_cast<char>(altered[at] ^ (1 << at % 8));
    ASSERT_THROW(read(altered), FormatError) << "altered at " << at;
  }
}

TEST(Database, NamesTheBadPattern) {
  try {
    (void)Database::compile({"a", "b", "cd(e"});
    FAIL();
  } catch (const PatternError& error) {
    EXPECT_EQ(error.index(), 2U);
    EXPECT_EQ(error.position(), 2U);
  }
}

TEST(Database, CanGoOnWithoutBadPatterns) {
  std::vector<std::size_t> bad;
  const auto note = [&](const PatternError& error) { bad.push_back(error.index()); };
  Scanner scanner(Database::compile({"a(", "a", "(?R)", "b"}, {.on_error = note}));
  EXPECT_EQ(bad, (std::vector<std::size_t>{0, 2}));
  EXPECT_EQ(scan_block(scanner, "a(b"), (Matches{{1, 0, 1}, {3, 0, 3}}));
  Scanner reloaded(Database::from_bytes(scanner.database().bytes()));
  EXPECT_EQ(scan_block(reloaded, "a(b"), (Matches{{1, 0, 1}, {3, 0, 3}}));
}

TEST(Database, RefusesRepeatsThatMultiplyOutOfBounds) {
  EXPECT_THROW((void)Database::compile({"((ab{65535}){65535}){65535}"}), PatternError);
}

TEST(Database, RefusesASharedIdThatIsFirstOnlyInPart) {
  EXPECT_THROW((void)Database::compile({{"a", Flags::first_only, 1}, {"b", Flags::none, 1}}),
               PatternError);
}

TEST(Database, TakesTheDeepestNesting) {
  std::string text = "c";
  for (int depth = 0; depth < 250; ++depth) text.insert(0, "(a|b").append(")?");
  EXPECT_TRUE(agrees_with_reference({{{"x" + text}}, {"xbba x" + std::string(250, 'b') + "c"}}));
}

TEST(Database, TakesAHundredThousandPatterns) {
  std::vector<Pattern> patterns(100'000);
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    patterns[i].text = "key" + std::to_string(i) + "=[0-9]{2,10}";
  }
  Scanner scanner(Database::compile(patterns));
  EXPECT_EQ(scan_block(scanner, "key7=1 key99999=123"),
            (Matches{{99'999, 0, 18}, {99'999, 0, 19}}));
}

TEST(Database, CompilesToTheSameBytesEachTime) {
  const std::vector<Pattern> patterns = Generator(1).patterns(50);
  EXPECT_TRUE(Database::compile(patterns).bytes() == Database::compile(patterns).bytes());
}

TEST(Database, ComesBackFromBytesAtAnyAddress) {
  std::string shifted = "x" + std::string(Database::compile(stored_patterns()).bytes());
  const Database database = Database::from_bytes(std::string_view(shifted).substr(1));
  shifted.assign(shifted.size(), 'x');
  expect_stored_patterns(database);
}

TEST(Database, ComesBackFromAFile) {
  const auto path = testing::TempDir() + "statelane-" + std::to_string(getpid()) + ".db";
  Database::compile(stored_patterns()).save(path);
  const Database loaded = Database::load(path);
  Database::compile({"other"}).save(path);
  expect_stored_patterns(loaded);

  // Unlike save(), cp writes into the file that is there.
  loaded.save(path);
  const Database overwritten = Database::load(path);
  std::ofstream(path) << Database::compile({"other"}).bytes();
  expect_stored_patterns(overwritten);

  std::filesystem::resize_file(path, std::filesystem::file_size(path) / 2);
  EXPECT_THROW((void)Database::load(path), FormatError);
  std::ofstream(path) << std::string(500, 'x');
  EXPECT_THROW((void)Database::load(path), FormatError);
  std::filesystem::resize_file(path, 0);
  EXPECT_THROW((void)Database::load(path), FormatError);
  std::filesystem::remove(path);
  EXPECT_THROW((void)Database::load(path), Error);
  EXPECT_THROW(loaded.save(path + "/inside"), Error);
}

TEST(Database, RefusesEveryTruncationAndAlteredByte) {
  expect_damage_refused(std::string(Database::compile(stored_patterns()).bytes()),
                        [](const std::string& bytes) { (void)Database::from_bytes(bytes); });
}

TEST(CompressedStream, RefusesEveryTruncationAndAlteredByte) {
  Scanner scanner(Database::compile(stored_patterns()));
  Stream stream(scanner.database());
  EXPECT_EQ(write_piece(scanner, stream, "é" + std::string(600, 'x') + " nee"), Matches{});
  expect_damage_refused(stream.compress(), [&](const std::string& bytes) {
    (void)Stream::expand(scanner.database(), bytes);
  });
  EXPECT_THROW((void)Stream::expand(Database::compile({"other"}), stream.compress()), FormatError);
}

// Setting STATELANE_WRITE_FIXTURES makes the files anew. Those of a released version never change.
TEST(Formats, Version1StillOpens) {
  const std::filesystem::path folder = STATELANE_FIXTURES;
  if (std::getenv("STATELANE_WRITE_FIXTURES") != nullptr) {
    Scanner writer(Database::compile(stored_patterns()));
    Stream stream(writer.database());
    (void)write_piece(writer, stream, "é" + std::string(600, 'x') + " nee");
    writer.database().save(folder / "version1.database");
    std::ofstream(folder / "version1.stream", std::ios::binary) << stream.compress();
  }
  Scanner scanner(Database::load(folder / "version1.database"));
  expect_stored_patterns(scanner.database());

  std::ifstream file(folder / "version1.stream", std::ios::binary);
  const std::string compressed(std::istreambuf_iterator<char>(file), {});
  Stream stream = Stream::expand(scanner.database(), compressed);
  EXPECT_EQ(write_piece(scanner, stream, "dle z"), (Matches{{0, 0, 609}, {2, 0, 611}}));
}

TEST(CompressedStream, IsSmallWhenFresh) {
  EXPECT_LT(Stream(Database::compile(Generator(1).patterns(3000))).compress().size(), 256U);
}

}  // namespace
}  // namespace statelane::test
