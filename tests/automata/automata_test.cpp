#include <gtest/gtest.h>

#include <map>
#include <set>

#include "automata/minimise.h"
#include "automata/pattern_graph.h"
#include "automata/subsets.h"
#include "automata/word_graph.h"
#include "support/generator.h"
#include "support/reference.h"
#include "support/utf8.h"

namespace statelane::automata {
namespace {

using test::Random;

Dfa dfa_from(const Pattern& pattern) {
  return minimised(determinised(graph_from(pattern, 2000), 2000));
}

Dfa random_dfa(Random& random) {
  const auto states = static_cast<u32>(random.skewed(1, 60));
  Dfa dfa{Alphabet::numbered(random.between(1, 3)), static_cast<Dfa::State>(random.below(states))};
  for (u32 i = 0; i < states * dfa.columns(); ++i) {
    dfa.next.push_back(random.one_in(4) ? Dfa::kNone
                                        : static_cast<Dfa::State>(random.below(states)));
  }
  for (u32 i = 0; i < states; ++i) dfa.is_final.push_back(random.one_in(3) ? 1 : 0);
  return dfa;
}

// By Moore's algorithm, with a sink that is not counted.
std::size_t distinct_states(const Dfa& dfa) {
  std::vector<Dfa::State> states = breadth_first(dfa);
  states.push_back(Dfa::kNone);
  std::map<Dfa::State, std::size_t> kind;
  for (std::size_t count = 0;;) {
    std::map<std::vector<std::size_t>, std::size_t> kinds;
    std::map<Dfa::State, std::size_t> refined;
    for (const Dfa::State state : states) {
      std::vector<std::size_t> key{dfa.accepts_in(state)};
      for (u32 c = 0; c < dfa.columns(); ++c) key.push_back(kind[dfa.step(state, c)]);
      refined[state] = kinds.try_emplace(key, kinds.size()).first->second;
    }
    if (kinds.size() == count) return std::max<std::size_t>(count - 1, 1);
    count = kinds.size();
    kind = refined;
  }
}

bool same_language(const Dfa& a, const Dfa& b) {
  std::set<std::pair<Dfa::State, Dfa::State>> seen;
  for (std::vector pending{std::pair(a.start, b.start)}; !pending.empty();) {
    const auto [in_a, in_b] = pending.back();
    pending.pop_back();
    if (a.accepts_in(in_a) != b.accepts_in(in_b)) return false;
    if (!seen.emplace(in_a, in_b).second) continue;
    for (const auto& [symbol, column] : a.alphabet.entries) {
      pending.emplace_back(a.step(in_a, column), b.step(in_b, b.alphabet.of_symbol(symbol)));
    }
  }
  return true;
}

TEST(Minimise, KeepsTheLanguageWithAsFewStatesAsMoore) {
  for (const u64 seed : test::seeds(500)) {
    Random random(seed);
    const Dfa dfa = random_dfa(random);
    Dfa small = minimised(dfa);
    ASSERT_EQ(small.states(), distinct_states(dfa)) << seed;
    ASSERT_EQ(minimised(determinised(graph_from(dfa), 100)).next, small.next) << seed;
    merge_equal_columns(small);
    ASSERT_TRUE(same_language(dfa, small)) << seed;
  }
}

TEST(Subsets, StopAtTheLimit) {
  const Graph graph = graph_from("[ab]*a[ab]{9}", 1);
  EXPECT_EQ(determinised(graph, 1024).states(), 1024U);
  EXPECT_THROW(static_cast<void>(determinised(graph, 1023)), TooManyStates);
  EXPECT_EQ(dfa_from("(?:a|b?){100}a").states(), 202U);
  // It has few enough states, but each is a set of thousands.
  EXPECT_THROW(static_cast<void>(determinised(graph_from("(?:a?){4000}a{4000}", 1), 10'000)),
               TooManyStates);
}

TEST(Subsets, LeaveOutSubsumedStates) {
  EXPECT_EQ(dfa_from("[ac]{0,20}a[ac]{0,20}").states(), 252U);
  const Dfa groups = dfa_from("(?:x|yz){0,25}x(?:x|yz){0,25}");
  EXPECT_TRUE(groups.accepts(bytes_of("yz" + std::string(50, 'x'))));
  EXPECT_FALSE(groups.accepts(bytes_of("yz" + std::string(51, 'x'))));
}

// A limit just under the plain construction's size forces the second one.
TEST(Subsets, KeepTheLanguageWithoutSubsumedStates) {
  std::size_t smaller = 0;
  for (const u64 seed : test::seeds(1000)) {
    Random random(seed);
    Graph graph{.alphabet = Alphabet::numbered(2), .initial = {0}};
    const auto states = static_cast<u32>(random.between(2, 9));
    for (u32 state = 0; state < states; ++state) {
      for (std::size_t arcs = random.below(5); arcs > 0; --arcs) {
        const u32 column = random.one_in(6) ? Graph::kEmpty : static_cast<u32>(random.below(2));
        graph.arcs.push_back({column, column, static_cast<u32>(random.below(states))});
      }
      graph.close_state(random.one_in(3));
    }
    const Dfa plain = determinised(graph, 1000);
    try {
      ASSERT_TRUE(same_language(plain, determinised(graph, plain.states() - 1))) << seed;
      ++smaller;
    } catch (const TooManyStates&) {
      continue;
    }
  }
  EXPECT_GT(smaller, 200U);
}

TEST(PatternGraph, AgreesWithTheBacktracker) {
  std::size_t accepted = 0;
  for (const u64 seed : test::seeds(300)) {
    test::Generator generator(seed, {.report_options = false});
    Pattern pattern = generator.pattern();
    Dfa dfa;
    try {
      dfa = dfa_from(pattern);
    } catch (const TooManyStates&) {
      continue;
    } catch (const PatternError& error) {
      ASSERT_NE(std::string_view(error.what()).find("behind"), std::string_view::npos) << seed;
      continue;
    }
    pattern.flags |= Flags::starts;
    const test::Reference reference({pattern});
    for (std::size_t i = 0; i < 12; ++i) {
      const std::string text =
          i < 8 ? generator.example(pattern) : generator.input({pattern}, i - 8);
      const bool whole = std::ranges::any_of(reference.matches(text), [&](const Match& match) {
        return match.start == 0 && match.end == text.size();
      });
      ASSERT_EQ(dfa.accepts(bytes_of(text)), whole)
          << seed << ' ' << test::describe(pattern) << " on " << testing::PrintToString(text);
      accepted += whole ? 1 : 0;
    }
  }
  EXPECT_GT(accepted, 700U);
}

TEST(PatternGraph, LooksAround) {
  const Dfa password = dfa_from(R"((?=.*\d)(?=.{4,6}$)(?!.*\.\.)[a-z\d.]+(?<![.]))");
  for (const char* text : {"abc1", "1.a.bc"}) EXPECT_TRUE(password.accepts(bytes_of(text))) << text;
  for (const char* text : {"abcd", "ab1", "abcdef1", "a..1b", "abc1."}) {
    EXPECT_FALSE(password.accepts(bytes_of(text))) << text;
  }
}

TEST(PatternGraph, SpellsExactlyTheCharactersOfUtf8) {
  const Dfa dfa = dfa_from({"(?s).", Flags::utf8});
  EXPECT_EQ(dfa.states(), 9U);
  const std::array<u8, 6> tails{0x7F, 0x80, 0x8F, 0x90, 0xBF, 0xC0};
  for (u32 head = 0; head < 0x10000; ++head) {
    const std::array<u8, 4> text{static_cast<u8>(head >> 8), static_cast<u8>(head), tails[head % 5],
                                 tails[head % 6]};
    for (u32 size = 1; size <= 4; ++size) {
      ASSERT_EQ(dfa.accepts(Bytes(text).first(size)), utf8::decode(text, 0).size == size) << head;
    }
  }
}

TEST(PatternGraph, RefusesWhatIsNoAutomaton) {
  for (const char* text : {R"((a)\1)", "a++b", R"(\X)", "(?<=^a)b", "("}) {
    EXPECT_THROW(dfa_from(text), PatternError) << text;
  }
}

TEST(WordGraph, IsTheMinimalAutomatonOfItsWords) {
  for (const u64 seed : test::seeds(200)) {
    Random random(seed);
    const auto word = [&] {
      std::string text(random.below(6), 'a');
      for (char& letter : text) letter = random.pick(std::string_view("ab\0\xFF", 4));
      return text;
    };
    std::vector<std::string> words(random.skewed(0, 300));
    std::ranges::generate(words, word);
    const std::set<std::string> known(words.begin(), words.end());
    const WordGraph graph({words.begin(), words.end()});
    const Dfa table = graph.table();
    ASSERT_EQ(graph.words(), known.size());
    ASSERT_EQ(table.states(), minimised(table).states()) << seed;
    for (int i = 0; i < 100; ++i) words.push_back(word());
    for (const std::string& text : words) {
      ASSERT_EQ(graph.contains(text), known.contains(text)) << seed;
      ASSERT_EQ(table.accepts(bytes_of(text)), known.contains(text)) << seed;
    }
  }
}

TEST(WordGraph, TakesAWordOfAnyLength) {
  const std::string word(100'000, 'x');
  const WordGraph graph({word, "xy"});
  EXPECT_EQ(graph.arcs(), 100'001U);
  EXPECT_TRUE(graph.contains(word));
  EXPECT_FALSE(graph.contains(word.substr(1)));
}

}  // namespace
}  // namespace statelane::automata
