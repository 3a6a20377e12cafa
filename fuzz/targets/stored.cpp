// Databases and compressed streams. Their checksums are repaired, so that the reader behind is
// reached. What it accepts may give any matches, but has to be safe to use.
#include <optional>

#include "input.h"
#include "scan/access.h"
#include "statelane/statelane.h"
#include "support/checksum.h"
#include "targets.h"

namespace statelane::fuzz {
namespace {

constexpr std::string_view kText =
    "one Needle, an abab caf\xC3\xA9 x0123456789012345678901234567890123456789y\nbegin "
    "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab keyed end\n";

Pattern bounded(Pattern pattern) {
  pattern.min_offset = 3;
  pattern.max_offset = 200;
  pattern.min_length = 2;
  return pattern;
}

// All but the last can stream.
const std::vector<Database>& sample_databases() {
  static const std::vector<Database> databases{
      Database::compile({{"needle", Flags::caseless}, {"x\\d+y", Flags::starts}}),
      Database::compile({{"begin.*end$", Flags::multi_line | Flags::first_only},
                         {"(?<=\\d{3})y(?!\\s+z{2}|\\b)|(?:aa|a){9,}b", Flags::prefilter},
                         {"(?<![a-z])[a-k]{2,40}(?=ed )", Flags::starts}}),
      Database::compile({{"caf[\xC3\xA0-\xC3\xBF]\\b", Flags::utf8, 7},
                         bounded({"^one|(?:ab)+", Flags::none, 7})},
                        {.sample = "a sample"}),
      Database::compile({{"key\\w*", Flags::quiet, 1},
                         {"x[^z]*z(?=..)", Flags::starts, 2},
                         {"1&!2", Flags::combination, 3},
                         {"1|2", Flags::combination | Flags::first_only, 4}}),
      Database::compile({"(ab)\\1", "a(?=.*end)"})};
  return databases;
}

constexpr auto kIgnore = [](const Match& /*match*/) {};

void continue_stream(Scanner& scanner, Stream stream, std::string_view text) {
  scanner.write(stream, text.substr(0, text.size() / 3), kIgnore);
  stream = Stream::expand(scanner.database(), stream.compress());
  scanner.write(stream, text.substr(text.size() / 3), kIgnore);
  scanner.close(stream, kIgnore);
}

void run_database(std::string_view input) {
  std::string block(input);
  if (block.size() >= sizeof(scan::Header)) {
    const u64 size = block.size();
    std::memcpy(&block[offsetof(scan::Header, size)], &size, sizeof size);
    const u64 hash = checksum(bytes_of(block).subspan(scan::kHashedFrom));
    std::memcpy(&block[offsetof(scan::Header, hash)], &hash, sizeof hash);
  }
  std::optional<Database> database;
  attempt<FormatError>([&] { database = Database::from_bytes(block); });
  if (!database) return;
  for (std::size_t i = 0; i < database->size(); ++i) std::ignore = database->pattern(i);
  attempt([&] {
    Scanner scanner(*database);
    scanner.scan(kText, kIgnore);
    continue_stream(scanner, Stream(*database), kText);
  });
  attempt([&] { Finder(*database).find(kText, [](const Found& /*found*/) {}); });
}

Seeds database_seeds() {
  Seeds seeds;
  for (const Database& database : sample_databases()) seeds.emplace_back(database.bytes());
  return seeds;
}

// The first byte chooses the database, and the rest is a stream without its checksum.
void run_stream(std::string_view input) {
  if (input.empty()) return;
  const std::vector<Database>& databases = sample_databases();
  const Database& database = databases[static_cast<u8>(input[0]) % (databases.size() - 1)];
  std::string state(input.substr(1));
  const u64 sum = checksum(bytes_of(state), scan::Access::image(database).hash());
  state.append(reinterpret_cast<const char*>(&sum), sizeof sum);
  attempt<FormatError>([&] {
    Stream stream = Stream::expand(database, state);
    Scanner scanner(database);
    continue_stream(scanner, stream, kText.substr(input.size() % kText.size()));
    scanner.close(stream, kIgnore);
  });
}

Seeds stream_seeds() {
  constexpr std::size_t kStep = 21;
  Seeds seeds;
  for (std::size_t number = 0; number + 1 < sample_databases().size(); ++number) {
    Scanner scanner(sample_databases()[number]);
    Stream stream(scanner.database());
    for (std::size_t at = 0; at < kText.size(); at += kStep) {
      scanner.write(stream, kText.substr(at, kStep), kIgnore);
      const std::string state = stream.compress();
      seeds.push_back(static_cast<char>(number) + state.substr(0, state.size() - sizeof(u64)));
    }
  }
  return seeds;
}

}  // namespace

const Target kDatabase{"database", run_database, database_seeds};
const Target kStream{"stream", run_stream, stream_seeds};

}  // namespace statelane::fuzz
