// The engine against the recorded results of other engines.
#include "scan/harness.h"

namespace statelane::test {
namespace {

testing::AssertionResult as_recorded(const Matches& found, const Case& item, bool with_starts) {
  std::vector<u64> ends;
  std::vector<u64> starts;
  for (const Match& match : found) {
    ends.push_back(match.end);
    starts.push_back(match.start);
  }
  const auto expected = with_starts ? item.starts.value() : std::vector<u64>(starts.size(), 0);
  if (ends == item.ends && starts == expected) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "on " << testing::PrintToString(item.input) << " found "
         << testing::PrintToString(found) << ", not ends " << testing::PrintToString(item.ends)
         << " with starts " << testing::PrintToString(expected);
}

// Where no starts are recorded, the reference matcher gives them.
void add_missing_starts(Entry& entry) {
  Pattern pattern = entry.pattern;
  pattern.flags |= Flags::starts;
  std::optional<Reference> reference;
  for (Case& item : entry.cases) {
    if (item.starts) continue;
    if (!reference) reference.emplace(std::vector{pattern});
    item.starts.emplace();
    for (const Match& match : reference->matches(item.input)) item.starts->push_back(match.start);
  }
}

// Checks each pattern with and without Flags::starts.
void for_each_entry(void (*check)(const Entry&, const Database&, bool with_starts)) {
  std::vector<std::string_view> files(kConformanceFiles.begin(), kConformanceFiles.end());
  files.emplace_back("approximate");
  for (const std::string_view file : files) {
    for (Entry& entry : load_conformance(file)) {
      add_missing_starts(entry);
      for (const bool with_starts : {false, true}) {
        if (with_starts) entry.pattern.flags |= Flags::starts;
        SCOPED_TRACE(entry.id + " " + describe(entry.pattern));
        EXPECT_NO_THROW(check(entry, Database::compile({entry.pattern}), with_starts));
      }
    }
  }
}

void check_blocks(const Entry& entry, const Database& database, bool with_starts) {
  std::vector<Tuning> tunings;
  for (const auto set : scan::instruction_sets()) tunings.push_back({.instruction_set = set});
  for (std::size_t i = 1; i < kFilters.size(); ++i) {
    tunings.push_back({.filter = kFilters.at(i), .verify = Tuning::Verify::offset_sets});
  }
  tunings.push_back({.verify = Tuning::Verify::bitmaps});
  tunings.push_back({.verify = Tuning::Verify::dfa});
  tunings.push_back({.verify = Tuning::Verify::nfa});
  for (const Tuning& tuning : tunings) {
    Scanner scanner = Access::scanner(database, tuning);
    for (const Case& item : entry.cases) {
      ASSERT_TRUE(as_recorded(scan_block(scanner, item.input), item, with_starts))
          << describe(tuning);
    }
  }
}

void check_streams(const Entry& entry, const Database& database, bool with_starts) {
  if (!database.can_stream()) {
    EXPECT_FALSE(entry.needs.empty()) << "Hyperscan streams this pattern";
    return;
  }
  Scanner scanner(database);
  for (const Case& item : entry.cases) {
    const std::string_view input = item.input;
    ASSERT_TRUE(as_recorded(scan_stream(scanner, cut_evenly(input, 1)), item, with_starts))
        << "a byte at a time";
    // Under an emulator, every cut of the long inputs would take a quarter of an hour.
    const std::size_t step = STATELANE_EMULATED ? 1 + input.size() / 8 : 1;
    for (std::size_t cut = 0; cut <= input.size(); cut += step) {
      const Matches found = scan_stream(scanner, {input.substr(0, cut), input.substr(cut)});
      ASSERT_TRUE(as_recorded(found, item, with_starts)) << "cut at " << cut;
    }
  }
}

TEST(Conformance, BlocksOnEveryInstructionSetAndMethod) { for_each_entry(check_blocks); }

TEST(Conformance, StreamsCutAtEveryOffsetAndByteByByte) { for_each_entry(check_streams); }

TEST(Conformance, HundredsOfPatternsInOneDatabase) {
  constexpr std::size_t kTogether = 200;
  for (const std::string_view file : kConformanceFiles) {
    // One pattern's input may be too much for PCRE2 with another.
    if (file == "beyond") continue;
    const std::vector<Entry> entries = load_conformance(file);
    for (std::size_t first = 0; first < entries.size(); first += kTogether) {
      const auto group =
          std::span(entries).subspan(first, std::min(kTogether, entries.size() - first));
      std::vector<Pattern> patterns;
      for (const Entry& entry : group) patterns.push_back(entry.pattern);
      Scanner scanner(Database::compile(patterns));
      for (u32 id = 0; id < group.size(); ++id) {
        for (const Case& item : group[id].cases) {
          Matches found;
          scanner.scan(item.input, [&](const Match& match) {
            if (match.id == id) found.push_back(match);
          });
          EXPECT_TRUE(as_recorded(found, item, false)) << group[id].id;
        }
      }
    }
  }
}

}  // namespace
}  // namespace statelane::test
