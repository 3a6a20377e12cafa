#include "statelane/repeats/repeats.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include "statelane/error.h"
#include "support/random.h"

namespace statelane::test {
namespace {

using Stretch = std::tuple<std::size_t, std::size_t, std::size_t>;  // start, period and end

// Compares every copy with the next, from scratch.
std::vector<Stretch> stretches_of(const std::string& text, std::size_t period,
                                  const RepeatOptions& options) {
  const auto is_square = [&](std::size_t at) {
    if (at + 2 * period > text.size()) return false;
    const u8* bytes = bytes_of(text).data();
    const int unknown = options.unknown ? static_cast<u8>(*options.unknown) : 256;
    std::size_t differences = 0;
    for (std::size_t i = at; i < at + period && differences <= options.mismatches; ++i) {
      differences += bytes[i] != bytes[i + period] || bytes[i] == unknown ? 1 : 0;
    }
    return differences <= options.mismatches && differences < period;
  };
  std::vector<Stretch> found;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_square(at)) continue;
    const std::size_t start = at;
    while (is_square(at + 1)) ++at;
    found.emplace_back(start, period, at + 2 * period);
  }
  return found;
}

std::vector<Stretch> by_brute_force(const std::string& text, const RepeatOptions& options) {
  std::vector<std::vector<Stretch>> all(1);
  std::vector<Stretch> wanted;
  for (std::size_t period = 1; period <= options.max_period; ++period) {
    for (const Stretch& stretch : all.emplace_back(stretches_of(text, period, options))) {
      const std::size_t start = std::get<0>(stretch);
      const std::size_t end = std::get<2>(stretch);
      bool left_out = period < options.min_period || end - start < options.min_length ||
                      end - start < options.min_copies * period;
      for (std::size_t divisor = 1; divisor < period && !left_out; ++divisor) {
        left_out =
            period % divisor == 0 && std::ranges::any_of(all[divisor], [&](const Stretch& s) {
              return std::get<0>(s) <= start && end <= std::get<2>(s);
            });
      }
      if (!left_out) wanted.push_back(stretch);
    }
  }
  std::ranges::sort(wanted);
  return wanted;
}

bool unit_follows_the_majority(const Repeat& repeat, const std::string& text) {
  for (std::size_t phase = 0; phase < repeat.period(); ++phase) {
    std::string column;
    for (u64 at = repeat.start + phase; at < repeat.end; at += repeat.period()) column += text[at];
    if (column.find(repeat.unit[phase]) == std::string::npos) return false;
    std::ranges::sort(column);
    const char median = column[column.size() / 2];
    if (2 * std::ranges::count(column, median) > std::ssize(column) &&
        median != repeat.unit[phase]) {
      return false;
    }
  }
  return true;
}

std::string repetitive_text(Random& random, std::size_t size, std::size_t longest_period) {
  const std::string_view letters = random.pick({"AC", "ACGT", "ACGTN"});
  std::string text;
  while (text.size() < size) {
    const std::size_t period = random.between(1, longest_period);
    for (std::size_t i = 0; i < period; ++i) text += random.pick(letters);
    for (std::size_t left = random.skewed(0, 300); left > 0; --left) {
      text += random.one_in(40) ? random.pick(letters) : text[text.size() - period];
    }
  }
  text.resize(size);
  return text;
}

// One finder takes all the texts, in pieces.
void check_repeats(const std::vector<std::string>& texts, const RepeatOptions& options,
                   Random& random) {
  std::vector<Repeat> repeats;
  RepeatFinder finder(options, [&](const Repeat& repeat) { repeats.push_back(repeat); });
  for (const std::string& text : texts) {
    repeats.clear();
    for (std::size_t at = 0, size = 0; at < text.size(); at += size) {
      size = random.skewed(1, text.size());
      finder.write(std::string_view(text).substr(at, size));
    }
    finder.finish();
    std::vector<Stretch> found;
    for (const Repeat& repeat : repeats) {
      found.emplace_back(repeat.start, repeat.period(), repeat.end);
      ASSERT_TRUE(unit_follows_the_majority(repeat, text)) << repeat.start << ' ' << repeat.unit;
    }
    ASSERT_EQ(found, by_brute_force(text, options));
  }
}

TEST(Repeats, EqualBruteForce) {
  for (const u64 seed : seeds(300)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RepeatOptions options;
    options.max_period = random.one_in(10) ? random.between(62, 70) : random.between(1, 9);
    options.min_period = random.skewed(1, options.max_period);
    options.min_length = random.skewed(0, 140);
    options.min_copies = random.skewed(2, 5);
    options.mismatches = random.below(std::min(options.max_period, 4U));
    if (random.one_in(5)) options.unknown.reset();
    ASSERT_NO_FATAL_FAILURE(
        check_repeats({repetitive_text(random, random.below(500), options.max_period),
                       repetitive_text(random, 64 * random.below(4), options.max_period)},
                      options, random));
  }
}

TEST(Repeats, CrossBlocks) {
  for (const u64 seed : seeds(4)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::string endless = "T";
    while (endless.size() < 50'000) endless += "AAAAAC";
    check_repeats({repetitive_text(random, 32'768, 6), endless, "ACACACACACAC"},
                  {.mismatches = static_cast<unsigned>(seed % 2)}, random);
  }
}

TEST(Repeats, ReachTheLongestPeriod) {
  constexpr unsigned kPeriod = RepeatFinder::kLongestPeriod;
  Random random(1);
  std::string unit;
  while (unit.size() < kPeriod) unit += random.pick(std::string_view("ACGT"));
  std::vector<Repeat> repeats;
  RepeatFinder finder({.min_period = kPeriod, .max_period = kPeriod},
                      [&](const Repeat& repeat) { repeats.push_back(repeat); });
  for (int copy = 0; copy < 20; ++copy) finder.write(unit);
  finder.finish();
  EXPECT_EQ(repeats, (std::vector<Repeat>{{0, 20 * kPeriod, unit}}));
}

TEST(Repeats, RefuseBadOptions) {
  for (const RepeatOptions& options :
       {RepeatOptions{.min_period = 0}, RepeatOptions{.min_period = 7},
        RepeatOptions{.max_period = RepeatFinder::kLongestPeriod + 1},
        RepeatOptions{.min_copies = 1}, RepeatOptions{.mismatches = 6}}) {
    EXPECT_THROW(RepeatFinder(options, {}), Error);
  }
}

}  // namespace
}  // namespace statelane::test
