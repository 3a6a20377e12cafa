// Patterns, one a line as `LETTERS TEXT`; then a text to scan; then any bytes, which choose the
// engine's tuning and where a stream is cut.
#include <algorithm>
#include <cmath>
#include <optional>

#include "input.h"
#include "scan/access.h"
#include "statelane/statelane.h"
#include "support/checksum.h"
#include "support/conformance.h"
#include "support/generator.h"
#include "support/reference.h"
#include "syntax/parser.h"
#include "targets.h"

namespace statelane::fuzz {
namespace {

using test::Matches;

// A digit sets the number that the signs after it use: `3>` is a min_offset of 3.
Pattern pattern_of(std::string_view line) {
  constexpr std::string_view kFlagLetters = "ismuplcfb";  // in the order of their bits
  const std::string_view letters = take_part(line, " ");
  Pattern pattern{std::string(line)};
  u32 number = 1;
  for (const char letter : letters) {
    if (const std::size_t bit = kFlagLetters.find(letter); bit != std::string_view::npos) {
      pattern.flags |= Flags{1U << bit};
    }
    if (letter >= '0' && letter <= '9') number = letter - '0';
    if (letter == '>') pattern.min_offset = number;
    if (letter == '<') pattern.max_offset = 4 * number;
    if (letter == '=') pattern.min_length = number;
    if (letter == '#') pattern.id = number;
  }
  return pattern;
}

// Roughly the steps that the reference matcher takes at each offset of `size` bytes.
double effort(const syntax::Trees& trees, const syntax::Node& node, double size) {
  using syntax::Kind;
  double steps = node.kind == Kind::text ? node.count : 1;
  for (const syntax::Node& child : trees.children(node)) steps += effort(trees, child, size);
  if (node.kind == Kind::look || node.kind == Kind::atomic) return steps * (1 + size / 8);
  if (node.kind != Kind::repeat) return steps;
  return steps * (1.0 + (node.max == syntax::kUnbounded ? node.count : node.max));
}

// Throws PatternError.
bool is_cheap(const Pattern& pattern, std::string_view text) {
  constexpr double kMostSteps = 200'000;
  syntax::Forest forest;
  const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
  const double size = static_cast<double>(text.size()) + 16;
  double steps = effort(forest.trees(), parsed.root, size) * size;
  const auto refers = [](const syntax::Node& node) {
    return node.kind == syntax::Kind::backreference;
  };
  if (std::ranges::any_of(forest.trees().nodes, refers)) steps *= std::pow(size, parsed.groups);
  return steps <= kMostSteps;
}

void run_pattern(std::string_view input) {
  const Pattern pattern = pattern_of(take_part(input));
  std::optional<Database> database;
  try {
    database = Database::compile({pattern});
  } catch (const PatternError& error) {
    return require(error.position() <= pattern.text.size(), "a fault lies within its pattern");
  }
  require(Database::from_bytes(database->bytes()).pattern(0).text == pattern.text,
          "a database loads with its pattern");
  if (input.empty() || !is_cheap(pattern, input)) return;
  attempt([&] {
    Finder(*database).find(input, [&](const Found& found) {
      for (std::size_t number = 0; number <= found.groups(); ++number) {
        const std::optional<Group> group = found.group(number);
        require(!group || group->end <= input.size(), "a group lies within the text");
      }
    });
  });
}

scan::Tuning tuning_of(test::Random& random) {
  return {.filter = static_cast<scan::Tuning::Filter>(random.below(3)),
          .verify = static_cast<scan::Tuning::Verify>(random.one_in(3) ? 0 : random.below(6)),
          .learn_eagerly = random.one_in(8),
          .window = random.one_in(2) ? 0 : random.skewed(1, 100),
          .instruction_set = random.pick(scan::instruction_sets())};
}

// Each piece has a buffer of its own, so that a read outside it is seen.
Matches scan_in_pieces(Scanner& scanner, std::string_view text, test::Random& random) {
  Matches found;
  const auto keep = [&](const Match& match) { found.push_back(match); };
  const std::size_t longest = random.skewed(1, 100);
  Stream stream(scanner.database());
  while (!text.empty()) {
    const std::string_view cut = text.substr(0, random.between(0, longest));
    const std::vector<char> piece(cut.begin(), cut.end());
    scanner.write(stream, {piece.data(), piece.size()}, keep);
    if (random.one_in(4)) stream = Stream::expand(scanner.database(), stream.compress());
    text.remove_prefix(cut.size());
  }
  scanner.close(stream, keep);
  return test::sorted(std::move(found));
}

void run_scanner(std::string_view input) {
  constexpr std::size_t kMostPatterns = 12;
  std::string_view lines = take_part(input);
  const std::string_view text = take_part(input);
  std::vector<Pattern> patterns;
  while (!lines.empty() && patterns.size() < kMostPatterns) {
    const Pattern pattern = pattern_of(take_part(lines, "\n"));
    attempt<PatternError>([&] {
      if (is_cheap(pattern, text)) patterns.push_back(pattern);
    });
  }
  std::optional<Database> database;
  attempt<PatternError>([&] { database = Database::compile(patterns); });
  if (!database || patterns.empty()) return;

  test::Random random(checksum(bytes_of(input)));
  Scanner scanner = scan::Access::scanner(*database, tuning_of(random));
  const std::vector<char> block(text.begin(), text.end());
  Matches found;
  const auto keep = [&](const Match& match) {
    require(found.empty() || found.back().end <= match.end, "ends ascend");
    found.push_back(match);
  };
  if (!attempt<LimitError>([&] { scanner.scan({block.data(), block.size()}, keep); })) return;
  const Matches expected = test::Reference(patterns).matches(text);
  require(test::sorted(found) == expected, "a block has the reference's matches");
  if (!database->can_stream()) return;
  require(scan_in_pieces(scanner, text, random) == expected,
          "a stream has the reference's matches");
}

// Random patterns, each set with a text that they often match.
Seeds generated(u64 count, std::size_t most_patterns) {
  Seeds seeds;
  for (u64 seed = 1; seed <= count; ++seed) {
    test::Generator generator(seed, {.block_only = seed % 4 == 0, .report_options = false});
    const std::vector<Pattern> patterns = generator.patterns(1 + seed % most_patterns);
    std::string lines;
    for (const Pattern& pattern : patterns) {
      lines += (lines.empty() ? "" : "\n") + test::letters_of(pattern.flags) + ' ' + pattern.text;
    }
    seeds.push_back(joined(joined(lines, generator.input(patterns, 60)), std::to_string(seed)));
  }
  return seeds;
}

}  // namespace

const Target kPatterns{"patterns", run_pattern, [] { return generated(20, 1); }};
const Target kScanner{"scanner", run_scanner, [] { return generated(40, 3); }};

}  // namespace statelane::fuzz
