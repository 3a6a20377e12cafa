// A compressed stream holds the numbers of NFA states. These tests open streams that the first
// release wrote in the middle of every kind of node, so they fail if the numbering changes.
#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "scan/harness.h"
#include "support/varint.h"

namespace statelane::test {
namespace {

// Each match is far longer than the history that a stream keeps.
std::vector<Pattern> long_patterns() {
  return {"<a{5,90}b[cd]{70}e",
          {"<a+b(?:c|cd|dc)*e", Flags::starts},
          "<(?:aa|ab|b){3,40}(?:cd){30,}d?c?e",
          {"<a*?b\\B[^e]*e\\b.{2,60}>", Flags::starts},
          {"(?<=e )(?:é|[αβ]+|\\d){10,80}\\pL*>", Flags::utf8},
          "(?i)<A{20}(?:a{10}|x)+BCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCDCD",
          "(?s)b(?=cd).*(?!é)>$",
          {"(?m)^<\\w{50,}", Flags::first_only}};
}

std::string long_input() {
  std::string input = "\n<" + std::string(60, 'a') + "b";
  for (int i = 0; i < 35; ++i) input += "cd";
  input += "e ";
  for (int i = 0; i < 8; ++i) input += "éαβ7";
  return input + ">\n";
}

// A compressed stream for each offset of the input, each after its size.
void write_fixtures(const std::filesystem::path& folder) {
  Scanner scanner(Database::compile(long_patterns()));
  scanner.database().save(folder / "version1-states.database");
  Stream stream(scanner.database());
  std::vector<u8> all;
  for (const char byte : long_input()) {
    (void)write_piece(scanner, stream, {&byte, 1});
    const std::string compressed = stream.compress();
    put_varint(all, compressed.size());
    all.insert(all.end(), compressed.begin(), compressed.end());
  }
  std::ofstream(folder / "version1-states.streams", std::ios::binary) << text_of(all);
}

TEST(StoredStates, OfTheFirstReleaseGiveTheRemainingMatches) {
  const std::filesystem::path folder = STATELANE_FIXTURES;
  if (std::getenv("STATELANE_WRITE_FIXTURES") != nullptr) write_fixtures(folder);
  const Database database = Database::load(folder / "version1-states.database");
  const std::string input = long_input();
  const Matches expected = Reference(long_patterns()).matches(input);
  for (u32 id = 0; id < database.size(); ++id)
    ASSERT_NE(std::ranges::find(expected, id, &Match::id), expected.end()) << id;

  std::ifstream file(folder / "version1-states.streams", std::ios::binary);
  const std::string stored(std::istreambuf_iterator<char>(file), {});
  Bytes rest = bytes_of(stored);
  Random random(1);
  for (std::size_t cut = 1; cut <= input.size(); ++cut) {
    const std::size_t size = take_varint(rest);
    Scanner scanner = Access::scanner(database, cut % 2 == 0 ? Tuning{} : random_tuning(random));
    Stream stream(database);
    Matches found = write_piece(scanner, stream, std::string_view(input).substr(0, cut));
    stream = Stream::expand(database, text_of(rest.first(size)));
    rest = rest.subspan(size);
    for (const std::string_view piece : cut_randomly(std::string_view(input).substr(cut), random))
      append(found, write_piece(scanner, stream, piece));
    append(found, close_stream(scanner, stream));
    ASSERT_EQ(sorted(found), expected) << "cut at " << cut;
  }
}

}  // namespace
}  // namespace statelane::test
