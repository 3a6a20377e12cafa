// The parser and the reference matcher, against recorded results and against PCRE2 itself.
#include "support/oracle.h"

#include <gtest/gtest.h>

#include <sstream>

#include "statelane/error.h"
#include "support/backtracker.h"
#include "support/conformance.h"
#include "support/generator.h"
#include "support/reference.h"

namespace statelane::test {
namespace {

// Nothing if PCRE2 gives up, or finds other ends because it does not know the pattern's bounds.
std::optional<std::vector<u64>> starts_by_pcre2(const Pattern& pattern, const Case& item) {
  const auto by_end = pcre2_starts(pattern, item.input);
  if (!by_end || by_end->size() != item.ends.size() || pattern.min_length != 0) return std::nullopt;
  std::vector<u64> starts;
  for (const auto& [end, start] : *by_end) starts.push_back(start);
  return starts;
}

void expect_recorded_matches(Entry entry) {
  entry.pattern.flags |= Flags::starts;
  const Reference reference({entry.pattern});
  for (const Case& item : entry.cases) {
    std::vector<u64> ends;
    std::vector<u64> starts;
    for (const Match& match : reference.matches(item.input)) {
      ends.push_back(match.end);
      starts.push_back(match.start);
    }
    EXPECT_EQ(ends, item.ends) << testing::PrintToString(item.input);
    if (const auto expected = item.starts ? item.starts : starts_by_pcre2(entry.pattern, item)) {
      EXPECT_EQ(starts, *expected) << testing::PrintToString(item.input);
    }
  }
}

TEST(Reference, GivesTheConformanceEndsAndStarts) {
  for (const std::string_view file : kConformanceFiles) {
    for (const Entry& entry : load_conformance(file)) {
      SCOPED_TRACE(entry.id + " " + describe(entry.pattern));
      EXPECT_NO_THROW(expect_recorded_matches(entry));
    }
  }
}

std::optional<PatternError> refusal(const Pattern& pattern) {
  try {
    syntax::Forest forest;
    (void)syntax::parse(pattern.text, pattern.flags, forest);
  } catch (const PatternError& error) {
    return error;
  }
  return std::nullopt;
}

TEST(Parser, RefusesTheInvalidConformancePatterns) {
  for (const Entry& entry : load_conformance("invalid")) {
    const auto error = refusal(entry.pattern);
    EXPECT_TRUE(error && error->position() <= entry.pattern.text.size()) << describe(entry.pattern);
  }
}

// Returns false if PCRE2 has no answer.
bool compare_with_pcre2(const Pattern& pattern, const std::string& input) {
  const auto expected = pcre2_starts(pattern, input);
  if (!expected) return false;
  EXPECT_EQ(leftmost_starts(Program(pattern), bytes_of(input)), *expected)
      << describe(pattern) << " on " << testing::PrintToString(input);
  return true;
}

TEST(Reference, AgreesWithPcre2OnRandomPatterns) {
  std::size_t answered = 0;
  const auto rounds = seeds(3000);
  for (const u64 seed : rounds) {
    Generator generator(seed, {.invalid_utf8 = false, .block_only = true, .own_flags = false});
    const Pattern pattern = generator.pattern();
    // PCRE2 10.42 takes `(a|^){0}b` to be anchored.
    if (pattern.text.find("){0}") != std::string::npos) continue;
    answered += compare_with_pcre2(pattern, generator.input({pattern}, 20)) ? 1 : 0;
  }
  EXPECT_GT(answered, rounds.size() * 3 / 4);
}

TEST(Parser, GivesNamedSetsTheMembersThatPcre2Does) {
  std::string input;
  for (u32 code = 0; code < 0x20000; code += code < 0x250 ? 1 : 61) {
    if (code >= 0xD800 && code <= 0xDFFF) continue;
    const auto bytes = utf8::encode(code);
    input.append(bytes.begin(), bytes.begin() + utf8::size_of(code));
  }
  std::istringstream sets(R"(\d \w \s \h \v \W \N \pL \p{Lu} \p{L&} \p{Cn} \P{^Sm} \p{Xan} \p{Xuc}
      \p{Greek} \p{sc:Han} \p{scx=Deva} \p{Common} \p{Emoji} \p{ExtPict} \p{White_Space} \p{bc:L}
      [:alnum:] [:alpha:] [:ascii:] [:blank:] [:cntrl:] [:digit:] [:graph:] [:lower:] [:print:]
      [:punct:] [:space:] [:upper:] [:^upper:] [:word:] [:xdigit:] [a-z] [^k] [\x80-\x{17f}]
      [\x{370}-\x{5ff}] [\x{10400}-\x{10427}])");
  for (std::string set; sets >> set;) {
    const std::string text = set.starts_with("[:") ? "[" + set + "]" : set;
    for (const char* letters : {"u", "up", "iu", "iup"}) {
      EXPECT_TRUE(compare_with_pcre2({text, flags_of(letters)}, input)) << text;
    }
  }
}

std::string jumble(Random& random) {
  std::string text;
  for (std::size_t n = random.between(1, 8); n > 0; --n) {
    text +=
        random.one_in(2)
            ? random.pick({"a", "b", "A", "1", "(", ")", ")", "[", "]", "]", "-", "\\", "|", "^"})
            : random.pick(
                  {"*",       "+",       "?",    "{",         "}",          "{2}",    "{1,}",
                   "{,2}",    ",",       ".",    "$",         " ",          "#",      "\n",
                   "\\Q",     "\\E",     "(?:",  "(?|",       "(?=",        "(?<=",   "(?<!",
                   "(?>",     "(?#",     "(?i)", "(?x)",      "(?xx)",      "(?-x)",  "(?^)",
                   "(?U)",    "(?J)",    "(?n)", "(?<n>",     "(?P=n)",     "\\k<n>", "\\g{-1}",
                   "\\g1",    "\\1",     "\\2",  "\\11",      "\\0",        "\\8",    "\\x",
                   "\\x61",   "\\x{",    "\\o{", "\\c",       "\\d",        "\\W",    "\\b",
                   "\\N",     "\\R",     "\\h",  "\\V",       "\\Z",        "\\G",    "\\X",
                   "\\p",     "\\p{L}",  "[^",   "[:alpha:]", "[:^upper:]", "[:",     ":]",
                   "[[:<:]]", "[[:>:]]", "(a)",  "\xc3\xa9",  "(?",         "(*pla:", "'"});
  }
  return text;
}

TEST(Parser, ReadsJumbledSyntaxAsPcre2Does) {
  std::size_t answered = 0;
  const auto rounds = seeds(30'000);
  for (const u64 seed : rounds) {
    Generator generator(seed, {.invalid_utf8 = false});
    Random& random = generator.random();
    const Flags flags = flags_of(random.pick({"", "", "i", "u", "iup", "ms"}));
    const Pattern pattern(jumble(random), flags);
    if (!pcre2_accepts(pattern)) {
      // Only Hyperscan's leniencies, which all hold a backslash or a hyphen, may pass.
      const bool lenient = pattern.text.find_first_of("\\-") != std::string::npos;
      EXPECT_TRUE(refusal(pattern) || lenient) << describe(pattern);
    } else if (const auto error = refusal(pattern)) {
      EXPECT_EQ(error->kind(), PatternError::Kind::unsupported) << describe(pattern);
    } else {
      const std::string input = generator.input({pattern}, 12) + pattern.text;
      answered += compare_with_pcre2(pattern, input) ? 1 : 0;
    }
  }
  EXPECT_GT(answered, rounds.size() / 10);
}

}  // namespace
}  // namespace statelane::test
