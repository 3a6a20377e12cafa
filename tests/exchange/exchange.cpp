// One side of an exchange between two processors. `write FOLDER` saves databases, texts, and
// streams that have read half of each. `read FOLDER` goes on from there, and asks the reference
// matcher.
#include <algorithm>
#include <filesystem>
#include <iostream>

#include "statelane/statelane.h"
#include "support/files.h"
#include "support/generator.h"
#include "support/reference.h"

namespace statelane::test {
namespace {

constexpr u64 kExchanges = 40;

// What a stream reports while it reads the first half of `text`.
Matches first_half(Scanner& scanner, Stream& stream, std::string_view text) {
  Matches found;
  scanner.write(stream, text.substr(0, text.size() / 2),
                [&](const Match& match) { found.push_back(match); });
  return found;
}

void save(const std::string& stem, u64 seed) {
  Generator generator(seed);
  const auto patterns = seed % 4 == 0 ? generator.strings(300, 4) : generator.patterns(12);
  const std::string text = generator.input(patterns, 600);
  Scanner scanner(
      Database::compile(patterns, {.sample = seed % 3 == 0 ? std::string_view(text) : ""}));
  Stream stream(scanner.database());
  (void)first_half(scanner, stream, text);
  scanner.database().save(stem + ".database");
  replace_file(stem + ".stream", bytes_of(stream.compress()));
  replace_file(stem + ".text", bytes_of(text));
}

bool opens_and_agrees(const std::string& stem) {
  Scanner scanner(Database::load(stem + ".database"));
  const std::string text(text_of(MappedFile(stem + ".text").bytes()));
  std::vector<Pattern> patterns;
  patterns.reserve(scanner.database().size());
  for (std::size_t i = 0; i < scanner.database().size(); ++i)
    patterns.push_back(scanner.database().pattern(i));

  Matches whole;
  scanner.scan(text, [&](const Match& match) { whole.push_back(match); });

  Stream own(scanner.database());
  Matches halves = first_half(scanner, own, text);
  const auto add = [&](const Match& match) { halves.push_back(match); };
  Stream sent = Stream::expand(scanner.database(), text_of(MappedFile(stem + ".stream").bytes()));
  scanner.write(sent, std::string_view(text).substr(text.size() / 2), add);
  scanner.close(sent, add);

  const Matches expected = Reference(patterns).matches(text);
  return sorted(whole) == expected && sorted(halves) == expected;
}

int exchange(std::string_view verb, const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  for (u64 seed = 0; seed < kExchanges; ++seed) {
    const std::string stem = folder / std::to_string(seed);
    if (verb == "write") {
      save(stem, seed);
    } else if (!opens_and_agrees(stem)) {
      throw Error(stem + ": the matches are not the reference's");
    }
  }
  std::cout << verb << ": " << kExchanges << " databases, " << instruction_set() << '\n';
  return 0;
}

}  // namespace
}  // namespace statelane::test

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw statelane::Error("usage: exchange (write | read) FOLDER");
    return statelane::test::exchange(argv[1], argv[2]);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
