#include <dlfcn.h>
#include <fmt/core.h>

#include "../cli/shell.h"
#include "cases.h"
#include "statelane/recognize/generate.h"

namespace statelane::test {
namespace {

using Formats = Shell;

std::string fault_of(const AttText& text) {
  try {
    return std::to_string(Automaton::from_att(text).states());
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Att, TokensAreTheShortestThatFit) {
  const std::vector<std::tuple<AttText, Tokens, std::string>> cases{
      {{"0 1 97\n1 2 256 0.5\n2"}, Tokens::bytes, std::string("a\0", 2)},
      {{"5\t9\t1000\t7\n9\t5\t0\t0\t1.5\n9\t2"}, Tokens::words, " 1000\t1000 "},
      {{.arcs = "0 1 1078\n1", .tokens = Tokens::characters}, Tokens::characters, "ж"},
      {{"0 1 a\r\n\r\n1 2 <space>\r2 3 <eps>\n3 4 <0x09>\n4"}, Tokens::bytes, "a \t"},
      {{"0 1 ж\n1 2 a\n2"}, Tokens::characters, "жa"},
      {{"0 1 1\n1 2 0\n2", "- 0\n0 1\n1 2"}, Tokens::bytes, "10"},
      {{"0 1 the\n1 2 cat\n2", "<eps> 0\nthe 70000\ncat 3\ndog 4"}, Tokens::words, "the cat"},
      {{"0 1 a\n2 3 b\n1 Infinity\n3", "", {0, 2}}, Tokens::bytes, "b"}};
  for (const auto& [text, tokens, accepted] : cases) {
    const Automaton automaton = Automaton::from_att(text);
    EXPECT_EQ(automaton.tokens(), tokens) << text.arcs;
    EXPECT_TRUE(automaton.accepts(accepted)) << text.arcs;
    EXPECT_TRUE(automaton.accepts(automaton.symbols_of(accepted))) << text.arcs;
    EXPECT_FALSE(automaton.accepts(accepted + " dog") || automaton.accepts("a")) << text.arcs;
    EXPECT_TRUE(
        Automaton::from_att({to_att(automaton), text.symbols, {}, text.tokens}).accepts(accepted));
  }
}

TEST(Att, FaultsHaveAPlaceAndACause) {
  const std::vector<std::pair<AttText, std::string>> cases{
      {{" \n"}, "automaton: it holds no state"},
      {{"0 1 a\n\n1 x{} b"}, "automaton:3:3: a state is a number from 0 to 2147483647, not 'x{}'"},
      {{"0 1 -4"}, "automaton:1:5: a label is a number"},
      {{"0 1 a\n1 b"}, "automaton:2:3: a final state's weight is a number"},
      {{"0 1 a\n1 2 b c"}, "automaton:2:7: a weight is a number"},
      {{"0 1 a a 0 0"}, "automaton:1:11: an arc is two states"},
      {{"0 1 b", "a 1"}, "automaton:1:5: the label 'b' is not in the symbol table"},
      {{"0 1 a", "a 1\na 2"}, "symbols:2:1: 'a' has two numbers"},
      {{"0 1 a", "a"}, "symbols:1:1: the name 'a' needs a number"},
      {{"0 1 a", "", {7}}, "automaton: it has no state 7"},
      {{.arcs = "0 1 ab", .tokens = Tokens::bytes},
       "automaton:1:5: the label 'ab' is not one byte"}};
  for (const auto& [text, fault] : cases) EXPECT_EQ(fault_of(text).substr(0, fault.size()), fault);
}

TEST(Tables, AreChecked) {
  for (const TransitionTable& table : std::vector<TransitionTable>{{},
                                                                   {2, {0, 0, 0}},
                                                                   {1, {1}},
                                                                   {1, {-2}},
                                                                   {1, {0}, {1}},
                                                                   {1, {0}, {}, 1},
                                                                   {2, {0, 0}, {}, 0, "aa"}}) {
    EXPECT_THROW(static_cast<void>(Automaton::from_table(table)), Error);
  }
}

ArcList random_arcs(Random& random) {
  const std::size_t states = random.between(2, 12);
  const auto state = [&] { return static_cast<u32>(random.below(states) * 3); };
  ArcList list{{}, {state(), state()}, {state(), state()}};
  for (std::size_t i = 0; i < 3 * states; ++i) {
    list.arcs.push_back({state(), state(), random.between(1, 3)});
    if (random.one_in(8)) list.arcs.back().symbol.reset();
  }
  return list;
}

TEST(Arcs, AnNfaAndItsDfaAgree) {
  for (const u64 seed : seeds(100)) {
    Random random(seed);
    const ArcList list = random_arcs(random);
    const Automaton nfa = Automaton::from_arcs(list, {.determinise = false});
    const Automaton dfa = Automaton::from_arcs(list);
    for (std::vector<u32> string; string.size() < 20; string.push_back(random.between(1, 3))) {
      ASSERT_EQ(dfa.accepts(string), nfa.accepts(string)) << seed;
    }
  }
  EXPECT_THROW(static_cast<void>(Automaton::from_pattern(".*a.{20}", {.max_states = 500})),
               StateLimitError);
}

TEST_F(Formats, MinimalDfasAreOpenFsts) {
  SKIP_WITHOUT_PROGRAM("fstcompile");
  for (const u64 seed : seeds(6)) {
    Random random(seed);
    const AutomatonOptions as_given{.determinise = false};
    const Automaton nfa = seed % 5 == 0
                              ? Automaton::from_pattern(R"((?:\w+\.){1,3}\b[^.]*a.{3})", as_given)
                              : Automaton::from_arcs(random_arcs(random), as_given);
    const Automaton ours = nfa.minimised();
    files.write("nfa.att", to_att(nfa));
    files.write("ours.att", to_att(ours));
    const Outcome theirs = run(
        "fstcompile --acceptor nfa.att | fstrmepsilon | fstdeterminize | fstminimize > theirs &&"
        "fstcompile --acceptor ours.att ours && fstequivalent ours theirs && fstprint theirs");
    ASSERT_EQ(theirs.status, 0) << seed << theirs;
    if (theirs.out.empty()) continue;
    const Automaton read = Automaton::from_att({theirs.out});
    EXPECT_EQ(read.states(), ours.states()) << seed;
    EXPECT_EQ(read.minimised().states(), ours.states()) << seed;
  }
}

TEST_F(Formats, ASymbolTableNamesEachLabel) {
  const std::string pattern = R"( -e '[0-9 \x00\xFF]+a?')";
  files.write("in", std::string("1 \0\xFF"
                                "a\na\n",
                                8));
  EXPECT_EQ(run("statelane generate att --nfa --save-symbols table -o named" + pattern +
                "&& statelane recognize -a named --symbols table in")
                .out,
            "accept\nreject\n");
  EXPECT_TRUE(files.read("table").starts_with("<eps>\t0\n<0x00>\t256\n<0x01>\t1\n"));
  SKIP_WITHOUT_PROGRAM("fstcompile");
  EXPECT_EQ(run("statelane generate att --nfa" + pattern +
                " | fstcompile --acceptor > a &&"
                "fstcompile --acceptor --isymbols=table named b && fstequal a b"),
            prints(""));
}

TEST_F(Formats, GeneratedCHasNoWarningAndAgrees) {
  SKIP_WITHOUT_PROGRAM("cc");
  Random random(1);
  const std::vector<TransitionTable> tables{{1, {-1}},
                                            random_table(random, 30, 6, 20),
                                            random_table(random, 300, 2, 2),
                                            random_table(random, 5, 256, 10)};
  const Automaton words = Automaton::from_att({"0 1 70000\n1 0 5\n1"});
  std::string source;
  for (std::size_t i = 0; i < 2 * tables.size(); ++i) {
    const Automaton automaton = Automaton::from_table(tables[i / 2]);
    const auto style = i % 2 == 0 ? COptions::Style::table : COptions::Style::jumps;
    const std::vector<std::vector<u32>> sample{random_string(random, tables[i / 2], 50)};
    source += to_c(automaton, {fmt::format("f{}", i), style, StateOrder::learn(automaton, sample)});
    if (i < 2) source += to_c(words, {fmt::format("words{}", i), style});
  }
  files.write("all.c", source);
  ASSERT_EQ(run("W='-Wall -Wextra -pedantic -Wconversion -Wshadow -Werror'\n"
                "cc -std=c99 $W -Wmissing-prototypes -shared -fPIC all.c -o all.so &&"
                "c++ -x c++ $W -fsyntax-only all.c"),
            prints(""));
  void* const library = dlopen(files.path("all.so").c_str(), RTLD_NOW);
  ASSERT_NE(library, nullptr);
  for (std::size_t i = 0; i < 2 * tables.size(); ++i) {
    const auto accepts = reinterpret_cast<int (*)(const char*, std::size_t)>(
        dlsym(library, fmt::format("f{}", i).c_str()));
    for (std::size_t length = 0; length < 200; ++length) {
      const std::vector<u32> symbols = random_string(random, tables[i / 2], length % 20);
      const std::string text(symbols.begin(), symbols.end());
      ASSERT_EQ(accepts(text.data(), text.size()) == 1,
                Automaton::from_table(tables[i / 2]).accepts(text))
          << i;
    }
  }
  for (const char* name : {"words0", "words1"}) {
    const auto accepts = reinterpret_cast<int (*)(const u32*, std::size_t)>(dlsym(library, name));
    const std::array<u32, 5> symbols{70000, 5, 70000, 6, 70000};
    for (std::size_t size = 0; size <= 5; ++size)
      EXPECT_EQ(accepts(symbols.data(), size), size == 1 || size == 3);
  }
  dlclose(library);
  for (const char* name : {"", "1a", "a(){}", "int"})
    EXPECT_THROW(static_cast<void>(to_c(words, {name})), Error);
}

TEST_F(Formats, DrawingsKeepLabelsAsText) {
  const std::string classes = to_dot(Automaton::from_pattern(R"([a-f\]"][^\n])"));
  EXPECT_NE(classes.find(R"(0 -> 1 [label="[\"\\]a-f]"];)"), std::string::npos) << classes;
  EXPECT_NE(classes.find(R"(1 -> 2 [label="[^\\x0A]"];)"), std::string::npos) << classes;
  SKIP_WITHOUT_PROGRAM("dot");
  files.write("a.dot", to_dot(Automaton::from_att({"0 1 \"];\\N&lt;\xFF\n1"})));
  const Outcome drawn = run("dot -Tsvg a.dot");
  EXPECT_EQ(drawn.err, "");
  EXPECT_NE(drawn.out.find(R"(>&quot;];\N&amp;lt;\xFF<)"), std::string::npos) << drawn;
}

}  // namespace
}  // namespace statelane::test
