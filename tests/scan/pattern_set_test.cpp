// Sets that change, against a fresh compile of the patterns that they should hold.
#include "statelane/pattern_set.h"

#include <algorithm>
#include <atomic>
#include <set>
#include <thread>

#include "scan/harness.h"

namespace statelane::test {
namespace {

using Ids = std::vector<u32>;

Matches scan_set(SetScanner& scanner, std::string_view block, const Selection& selection = {}) {
  Matches matches;
  scanner.scan(
      block, [&](const Match& match) { matches.push_back(match); }, selection);
  EXPECT_TRUE(std::ranges::is_sorted(matches, {}, &Match::end));
  return sorted(matches);
}

Matches scan_fresh(const std::vector<Pattern>& patterns, std::string_view block) {
  Scanner scanner(Database::compile(patterns));
  return scan_block(scanner, block);
}

// Enough patterns that a small change does not compile them again. Their ids are from 1000 on.
std::vector<Pattern> with_filler(std::vector<Pattern> patterns) {
  for (u32 id = 1000; id < 1100; ++id) patterns.emplace_back("filler", Flags::none, id);
  return patterns;
}

// A PatternSet beside the plain list that it should equal.
class RandomChanges {
 public:
  explicit RandomChanges(u64 seed)
      : generator_(seed), patterns_(drawn(random().between(0, 60))), set_(patterns_) {}

  // Some changes are bad: a fresh compile refuses them, and so must the set.
  void change() {
    std::set<u32> remove;
    for (std::size_t n = patterns_.empty() ? 0 : random().skewed(0, 8); n > 0; --n) {
      remove.insert(some_id());
    }
    std::vector<Pattern> add = drawn(random().skewed(0, 6));
    if (!patterns_.empty() && random().one_in(4)) {
      const std::string formula =
          std::to_string(some_id()) + random().pick({"&", "|", "&!"}) + std::to_string(some_id());
      add.emplace_back(formula, Flags::combination, next_id_++);
    }
    if (!patterns_.empty() && !add.empty() && random().one_in(3)) add.front().id = some_id();
    if (random().one_in(10)) add.emplace_back("(", Flags::none, next_id_++);

    std::vector<Pattern> after = patterns_;
    std::erase_if(after, [&](const Pattern& pattern) { return remove.contains(*pattern.id); });
    after.insert(after.end(), add.begin(), add.end());
    const Ids ids(remove.begin(), remove.end());
    try {
      static_cast<void>(Database::compile(after));
      patterns_ = after;
    } catch (const PatternError&) {
      EXPECT_THROW(set_.change(ids, add), Error);
      return;
    }
    set_.change(ids, add);
  }

  std::string input() {
    std::vector<Pattern> plain = patterns_;
    std::erase_if(plain, [](const Pattern& p) { return has(p.flags, Flags::combination); });
    return plain.empty() ? "abc" : generator_.input(plain, 200);
  }
  u32 some_id() { return *random().pick(patterns_).id; }
  Random& random() { return generator_.random(); }
  [[nodiscard]] const std::vector<Pattern>& patterns() const { return patterns_; }
  PatternSet& set() { return set_; }

 private:
  std::vector<Pattern> drawn(std::size_t count) {
    std::vector<Pattern> patterns = generator_.patterns(count);
    for (Pattern& pattern : patterns) {
      pattern.id = next_id_++;
      if (random().one_in(12)) pattern.flags |= Flags::quiet;
    }
    return patterns;
  }

  Generator generator_;
  u32 next_id_ = 0;
  std::vector<Pattern> patterns_;
  PatternSet set_;
};

TEST(PatternSet, GivesTheMatchesOfAFreshCompileAfterRandomChanges) {
  std::size_t compared = 0;
  for (const u64 seed : seeds(12)) {
    RandomChanges changes(seed);
    SetScanner scanner(changes.set(), {.learn = seed % 4 == 0});
    for (int step = 0; step < 20; ++step) {
      changes.change();
      ASSERT_EQ(changes.set().size(), changes.patterns().size()) << "seed " << seed;
      const std::string input = changes.input();
      Matches wanted = scan_fresh(changes.patterns(), input);
      ASSERT_EQ(scan_set(scanner, input), wanted) << "seed " << seed;
      if (wanted.empty()) continue;
      compared += wanted.size();
      const u32 id = changes.random().pick(wanted).id;
      const bool only = changes.random().one_in(2);
      std::erase_if(wanted, [&](const Match& match) { return (match.id == id) != only; });
      ASSERT_EQ(scan_set(scanner, input, only ? Selection::only({id}) : Selection::without({id})),
                wanted);
    }
  }
  EXPECT_GT(compared, 5000);
}

TEST(PatternSet, OpenStreamsGoOnThroughRandomChanges) {
  for (const u64 seed : seeds(40)) {
    RandomChanges changes(seed);
    for (int step = 0; step < 4; ++step) changes.change();
    std::array scanners{SetScanner(changes.set()), SetScanner(changes.set())};
    const std::string input = changes.input() + "end";
    SetStream stream;
    Matches found;
    const auto add = [&](const Match& match) { found.push_back(match); };
    for (const std::string_view piece : cut_evenly(input, 37)) {
      scanners.at(changes.random().below(2)).write(stream, piece, add);
      changes.set().add({"."});
      if (changes.random().one_in(3)) changes.set().merge();
    }
    EXPECT_EQ(stream.offset(), input.size());
    scanners[0].close(stream, add);
    EXPECT_EQ(sorted(found), scan_fresh(changes.patterns(), input)) << "seed " << seed;
    EXPECT_EQ(stream.offset(), 0);
  }
}

TEST(PatternSet, AnOpenStreamDropsRemovedIdsAndTakesAddedOnesWhenItStartsAgain) {
  PatternSet set(with_filler({"needle", "nee.*e"}));
  SetScanner scanner(set);
  SetStream stream;
  Matches found;
  const auto add = [&](const Match& match) { found.push_back(match); };
  scanner.write(stream, "a nee", add);
  set.change({0}, {{"dle", Flags::none, 2}});
  set.merge();
  scanner.write(stream, "dle", add);
  scanner.close(stream, add);
  EXPECT_EQ(std::exchange(found, {}), (Matches{{1, 0, 8}}));
  scanner.write(stream, "needle", add);
  EXPECT_EQ(sorted(found), (Matches{{1, 0, 6}, {2, 0, 6}}));
  EXPECT_THROW(SetScanner(PatternSet()).write(stream, "x", add), Error);
}

TEST(PatternSet, NumbersAddedPatternsAboveAllEarlierOnes) {
  PatternSet set({"a", "b"});
  set.remove({1});
  EXPECT_EQ(set.add({"c", {"d", Flags::none, 7}}), (Ids{8, 7}));
  EXPECT_FALSE(set.contains(1));
  EXPECT_EQ(set.merge().size(), 3);
  set.add({{"e", Flags::none, ~u32{0}}});
  EXPECT_THROW(set.add({"f"}), PatternError);
}

TEST(PatternSet, StaysAsItWasAfterABadChange) {
  PatternSet set(with_filler({"a", "b", {"0&1", Flags::combination}}), {.streams = true});
  SetScanner scanner(set);
  const Matches before = scan_set(scanner, "abc");
  try {
    set.change({1000}, {"c", "d("});
    ADD_FAILURE();
  } catch (const PatternError& error) {
    EXPECT_EQ(error.index(), 1);
  }
  EXPECT_THROW(set.remove({2, 99}), Error);
  EXPECT_THROW(set.remove({0}), Error);
  EXPECT_THROW(set.add({"(c)\\1"}), PatternError);
  EXPECT_EQ(set.size(), 103);
  EXPECT_EQ(scan_set(scanner, "abc"), before);
  EXPECT_EQ(set.add({"c"}), Ids{1100});
}

TEST(PatternSet, StopsWhereTheCallbackSays) {
  PatternSet set(with_filler({"b"}));
  set.add({"a", "c"});
  SetScanner scanner(set);
  for (const u64 last : {1, 2, 3}) {
    u64 count = 0;
    const auto until_last = [&](const Match&) {
      return ++count == last ? Next::stop : Next::proceed;
    };
    EXPECT_EQ(scanner.scan("abc", until_last), Next::stop);
    SetStream stream;
    EXPECT_EQ(std::exchange(count, 0), last);
    EXPECT_EQ(scanner.write(stream, "abc", until_last), Next::stop);
    EXPECT_EQ(scanner.write(stream, "abc", until_last), Next::stop);
    EXPECT_EQ(count, last);
  }
  EXPECT_THROW(scanner.scan("a", [&](const Match&) { scan_set(scanner, "a"); }), Error);
}

TEST(PatternSet, StreamsOnceThePatternThatCannotIsRemoved) {
  PatternSet set(with_filler({"a", {"(b)\\1", Flags::none, 7}}));
  SetScanner scanner(set);
  SetStream stream;
  std::size_t count = 0;
  const auto add = [&](const Match&) { ++count; };
  try {
    scanner.write(stream, "abb", add);
    ADD_FAILURE();
  } catch (const PatternError& error) {
    EXPECT_EQ(error.index(), 7);
  }
  set.remove({7});
  scanner.write(stream, "abb", add);
  EXPECT_EQ(count, 1);
}

TEST(PatternSet, ReportsTheWorkLimitsOfReportedPatternsOnly) {
  PatternSet set(
      with_filler({{"(a|aa)+\\1b?$", Flags::none, 5}, {"(aa|a)+\\1c?$", Flags::none, 6}}));
  SetScanner scanner(set, {.learn = false});
  const std::string block(60, 'a');
  set.remove({5});
  try {
    scan_set(scanner, block);
    ADD_FAILURE();
  } catch (const LimitError& error) {
    EXPECT_EQ(error.index(), 6);
  }
  EXPECT_EQ(scan_set(scanner, block, Selection::without({6})), Matches{});
}

// Each change swaps ten patterns for the next ten, so a scan must see exactly one such group.
TEST(PatternSet, ThreadsSeeEachChangeWholeOrNotAtAll) {
  constexpr u32 kGroup = 10;
  constexpr u32 kChanges = 60;
  const auto group = [](u32 number) {
    std::vector<Pattern> patterns;
    for (u32 id = number * kGroup; id < (number + 1) * kGroup; ++id) {
      patterns.emplace_back("<" + std::to_string(id) + ">", Flags::none, id);
    }
    return patterns;
  };
  std::string input = "filler";
  for (u32 id = 0; id < (kChanges + 1) * kGroup; ++id) input += "<" + std::to_string(id) + ">";
  std::vector<Matches> wanted;
  for (u32 number = 0; number <= kChanges; ++number) {
    wanted.push_back(scan_fresh(with_filler(group(number)), input));
  }

  PatternSet set(with_filler(group(0)));
  std::atomic<u32> published = 0;
  std::atomic<u32> scans = 0;
  const auto scan_until_the_end = [&] {
    SetScanner scanner(set);
    for (u32 least = 0; least < kChanges; ++scans) {
      least = published;
      const Matches found = scan_set(scanner, input);
      EXPECT_NE(std::find(wanted.begin() + least, wanted.end(), found), wanted.end());
      SetStream stream;
      std::size_t fillers = 0;
      for (const char* piece : {"fil", "ler"}) {
        scanner.write(stream, piece, [&](const Match&) { ++fillers; });
      }
      EXPECT_EQ(fillers, 100);
    }
  };
  const std::array threads{std::jthread(scan_until_the_end), std::jthread(scan_until_the_end)};
  for (u32 number = 1; number <= kChanges; ++number) {
    Ids old;
    for (const Pattern& pattern : group(number - 1)) old.push_back(*pattern.id);
    set.change(old, group(number));
    published = number;
    while (scans < number) std::this_thread::yield();
  }
}

TEST(PatternSet, ThreadsChangeOneSetAtOnce) {
  PatternSet set;
  std::array<std::vector<Pattern>, 2> kept;
  const auto work = [&](u32 thread) {
    Random random(thread);
    SetScanner scanner(set);
    for (int step = 0; step < 100; ++step) {
      Pattern pattern(std::to_string(random.below(50)));
      pattern.id = set.add({pattern}).front();
      kept.at(thread).push_back(pattern);
      scan_set(scanner, "0123456789");
      if (!random.one_in(3)) continue;
      std::swap(kept.at(thread)[random.below(kept.at(thread).size())], kept.at(thread).back());
      set.remove({*kept.at(thread).back().id});
      kept.at(thread).pop_back();
    }
  };
  std::jthread other(work, 1);
  work(0);
  other.join();
  kept[0].insert(kept[0].end(), kept[1].begin(), kept[1].end());
  SetScanner scanner(set);
  EXPECT_EQ(scan_set(scanner, "0123456789 42"), scan_fresh(kept[0], "0123456789 42"));
}

}  // namespace
}  // namespace statelane::test
