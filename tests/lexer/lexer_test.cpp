// Generated lexers are compiled and run, beside flex and beside a search by brute force.
#include <fmt/core.h>

#include "../cli/shell.h"
#include "statelane/recognize/generate.h"
#include "support/peer.h"
#include "support/random.h"

namespace statelane::test {
namespace {

using Lexer = Shell;
using testing::IsSubstring;

constexpr const char* kStrictCc = "cc -std=c99 -Wall -Wextra -pedantic -Werror ";
const std::string kExamples = STATELANE_CHECKOUT "/examples/lexer/";

// RUN prints a lexer's tokens for the input in pieces of a size. Each piece has a block of its own,
// so the sanitizer sees a read past it.
constexpr std::string_view kPieceDriver = R"(#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define RUN(name, input, piece) do { \
    name##_state lexer; name##_token token; char *block = NULL; size_t at = 0; int kind; \
    name##_init(&lexer); \
    while ((kind = name##_next(&lexer, &token)) != 0) { \
      size_t more = strlen(input + at) < piece ? strlen(input + at) : piece; \
      char *fresh; \
      if (kind > 0) { printf("%s:%d ", name##_name(kind), (int)token.length); continue; } \
      fresh = (char *)malloc(token.length + more); \
      memcpy(fresh, token.text, token.length); \
      memcpy(fresh + token.length, input + at, more); \
      free(block); \
      at += more; \
      name##_input(&lexer, block = fresh, token.length + more, more == 0); \
    } \
    free(block); \
    puts(""); \
  } while (0)
)";

std::string random_token_pattern(Random& random, int depth) {
  const auto part = [&] { return random_token_pattern(random, depth - 1); };
  if (depth == 0)
    return random.pick(
        {"a", "b", "c", "[ab]", "[^a]", "[^c\\n]", "\\n", "abc", "[a-c]+", "b+", "[^b]*b"});
  switch (random.below(4)) {
    case 0:
      return '(' + part() + '|' + part() + ')';
    case 1:
      return '(' + part() + ')' + random.pick({"*", "+", "?", "{2,5}"});
    default:
      return part() + part();
  }
}

// Rules over the conditions INITIAL, C1, which is inclusive, and C2, which is exclusive.
class RandomRules {
 public:
  explicit RandomRules(Random& random) {
    constexpr std::array<std::pair<const char*, u32>, 6> kScopes{
        {{"", 3}, {"", 3}, {"<*>", 7}, {"<C1>", 2}, {"<C2>", 4}, {"<INITIAL,C2>", 5}}};
    constexpr std::array kConditions{"INITIAL", "C1", "C2"};
    // Some sets are keywords and an identifier.
    const bool keywords = random.one_in(3);
    for (std::size_t count = random.between(2, 8); count > 0; --count) {
      const auto [scope, conditions] = keywords ? kScopes[0] : random.pick(kScopes);
      std::string pattern = random_token_pattern(random, static_cast<int>(random.below(3)));
      if (keywords)
        pattern = count == 1 ? "[ab\\xE9]+"
                             : random.pick({"a", "ab", "b[ab]", "a{9}", "a{15}", "a{16}", "ab?c"});
      const std::size_t rarely = keywords ? 30 : 5;
      const Rule& rule = rules_.emplace_back(
          Rule{Automaton::from_pattern(pattern), fmt::format("T{}", random.below(6)), conditions,
               random.one_in(rarely), random.one_in(rarely), random.below(2 * rarely)});
      text += fmt::format("{}{} {}{} {} {}\n", scope, rule.name, rule.at_line_start ? "^" : "",
                          pattern, rule.skip ? "skip" : "",
                          rule.begins < 3 ? std::string("begin ") + kConditions[rule.begins] : "");
    }
  }

  // Tries every rule on every length.
  [[nodiscard]] std::string tokens_of(std::string_view input) const {
    std::string tokens;
    std::size_t condition = 0;
    for (std::size_t at = 0; at < input.size();) {
      const Rule* best = nullptr;
      std::size_t longest = 0;
      for (const Rule& rule : rules_) {
        if ((rule.conditions >> condition & 1) == 0) continue;
        if (rule.at_line_start && at != 0 && input[at - 1] != '\n') continue;
        for (std::size_t size = longest + 1; at + size <= input.size(); ++size) {
          if (rule.automaton.accepts(input.substr(at, size)))
            std::tie(best, longest) = std::pair(&rule, size);
        }
      }
      if (best == nullptr) tokens += "UNMATCHED:1 ";
      if (best != nullptr && !best->skip) tokens += fmt::format("{}:{} ", best->name, longest);
      if (best != nullptr && best->begins < 3) condition = best->begins;
      at += std::max<std::size_t>(longest, 1);
    }
    return tokens + '\n';
  }

  std::string text = "%s C1\n%x C2\n";

 private:
  struct Rule {
    Automaton automaton;
    std::string name;
    u32 conditions;
    bool at_line_start;
    bool skip;
    std::size_t begins;  // no condition, if it is over 2
  };

  std::vector<Rule> rules_;
};

TEST_F(Lexer, AgreesWithBruteForceInPiecesOfAnySize) {
  std::string source(kPieceDriver);
  std::string calls;
  std::string expected;
  for (const u64 seed : seeds(30)) {
    Random random(seed);
    const RandomRules rules(random);
    std::string input;
    while (input.size() < 250) {
      input.append(random.one_in(10) ? random.below(40) : 1,
                   random.pick(std::string_view("aabbcc\n\xE9")));
    }
    LexerOptions options{.name = fmt::format("l{}", seed),
                         .hot_states = random.pick(std::array{0U, 3U, 256U, 256U})};
    if (random.one_in(2)) options.sample = std::string_view(input).substr(0, 60);
    source += fmt::format("#define L{}_VECTORS {}\n", seed, random.one_in(3) ? "0" : "SSE2");
    source += to_lexer(rules.text, options);
    std::string literal;
    for (const char byte : input) literal += fmt::format("\\{:o}", static_cast<u8>(byte));
    calls += fmt::format("input = \"{}\";\nfor (i = 0; i < 4; ++i) RUN(l{}, input, sizes[i]);\n",
                         literal, seed);
    const std::string tokens = rules.tokens_of(input);
    for (int i = 0; i < 4; ++i) expected += tokens;
  }
  files.write("all.c", "#ifdef __SSE2__\n#define SSE2 1\n#endif\n" + source +
                           "int main(void) {\nconst size_t sizes[] = {1, 7, 50, 1000};\nconst char "
                           "*input;\nint i;\n" +
                           calls + "return 0;\n}\n");
  EXPECT_EQ(run(std::string(kStrictCc) +
                "-fsanitize=address all.c && ASAN_OPTIONS=detect_leaks=0 ./a.out"),
            prints(expected));
}

TEST_F(Lexer, FindsTheTokensOfFlexInCAndJson) {
  SKIP_WITHOUT_PEER("flex");
  files.write("by_flex.c", R"(#include "lex.yy.c"
int main(void) {
  int kind;
  while ((kind = yylex()) != 0) printf("%s %.*s\n", lexer_name(kind), (int)yyleng, yytext);
  return 0;
})");
  Random random(seeds(1).front());
  std::string noise;
  while (noise.size() < 200'000) {
    noise += random.pick({"/*",
                          "*/",
                          "//",
                          "\n",
                          "\n",
                          " ",
                          "\"",
                          "'",
                          "\\",
                          "\\u00e9",
                          "L",
                          "if",
                          "in",
                          "t",
                          "e",
                          "0",
                          "0x",
                          "17",
                          ".",
                          "-",
                          "+",
                          "<",
                          ">",
                          "=",
                          "{",
                          "]",
                          ":",
                          "null",
                          "tru",
                          "\xC3\xA9",
                          "a_rather_long_identifier"});
  }
  files.write("noise", noise);
  files.write("real.json", R"({"a": [1, -0.5e+3, true, null], "b\n\u00e9": {"": false}})");
  for (const std::string language : {"c", "json"}) {
    const Outcome outcome =
        run(fmt::format("set -e; cat /usr/include/std*.h {0}print_tokens.c real.json noise >input\n"
                        "statelane generate lexer -f {0}{1}.tokens --train {0}print_tokens.c "
                        "--train real.json -o lexer.c\n"
                        "{2} -I. {0}print_tokens.c -o ours; c++ -x c++ -Wall -Wextra -Werror "
                        "-fsyntax-only lexer.c\n"
                        "flex {3}/tests/lexer/peers/{1}.l; cc by_flex.c lexer.c -o theirs\n"
                        "./ours <input >a; ./theirs <input >b; cmp a b; test $(wc -l <a) -gt 10000",
                        kExamples, language, kStrictCc, STATELANE_CHECKOUT));
    EXPECT_EQ(outcome, prints("")) << language;
  }
}

TEST_F(Lexer, ReadsEachFormOfPattern) {
  files.write("tokens", R"(# A comment.
%define LETTER \p{L}   # and another
ARROW    ->
QUOTED   \Qa b\E|c\ d
CLASS    [] [:digit:]]{2}
HASH     #+
SELECT   (?i)select
WORD     {LETTER}+
)");
  EXPECT_EQ(run("statelane generate lexer -f tokens -o lexer.c && cc -I. " + kExamples +
                "print_tokens.c && printf 'SeLect->a b##c d]7été!' | ./a.out"),
            prints("SELECT SeLect\nARROW ->\nQUOTED a b\nHASH ##\nQUOTED c d\nCLASS ]7\nWORD "
                   "été\nUNMATCHED !\n"));
}

TEST_F(Lexer, TheSampleChoosesTheHotStates) {
  const std::string tokens = "A a+x\nB b+x\nC c+x\n";
  const auto loops_on = [&](std::string_view sample, char letter) {
    const std::string code = to_lexer(tokens, {.sample = sample, .hot_states = 1});
    return code.find(fmt::format("(*p == '{}') {{ ++p; goto s1; }}", letter)) != std::string::npos;
  };
  EXPECT_TRUE(loops_on("aaxbbbbbbbbbx", 'b'));
  EXPECT_FALSE(loops_on("aaxbbbbbbbbbx", 'a'));
  EXPECT_TRUE(loops_on("aaaaaaaaaxbbx", 'a'));
}

TEST_F(Lexer, TheTokenFileMayBeSavedInAnyWay) {
  files.write("plain", "WORD [a-zé]+\nSPACE [ ]+ skip\n");
  files.write("wide", encoded(u"\uFEFFWORD\t[a-zé]+ \r\n\r\n  SPACE [ ]+ skip"));
  const Outcome plain = run("statelane generate lexer -f plain");
  EXPECT_PRED_FORMAT2(IsSubstring, "LEXER_WORD", plain.out);
  EXPECT_EQ(run("statelane generate lexer -f wide"), plain);
}

TEST_F(Lexer, WarnsOfARuleThatCannotMatch) {
  files.write("tokens", "WORD [a-z]+\nIF if\n");
  const Outcome outcome = run("statelane generate lexer -f tokens -o lexer.c");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_PRED_FORMAT2(IsSubstring, "tokens:2:1: this rule for IF can never match", outcome.err);
}

TEST_F(Lexer, FaultsHaveAPlaceAndACause) {
  std::string doubling = "%define D0 a\n";
  std::string conditions = "%x";
  for (int i = 0; i < 20; ++i) doubling += fmt::format("%define D{} {{D{}}}{{D{}}}\n", i + 1, i, i);
  for (int i = 0; i < 1000; ++i) conditions += fmt::format(" C{}", i);
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"# none\n", "t: it holds no rule"},
           {"A", "t:1:2: a pattern must follow"},
           {"A a\nB a)b", "t:2:4: "},
           {"A a b", "t:1:5: after the pattern"},
           {"*/ a", "t:1:1: a name is"},
           {"UNMATCHED a", "is taken"},
           {"%x S\nIN_S a", "is taken"},
           {"<S>A a", "t:1:2: no start condition 'S'"},
           {"A a begin", "no start condition ''"},
           {"A x{B}", "t:1:5: no %define has named B"},
           {"%%", "t:1:1: a directive is"},
           {"A a\\b", "an assertion"},
           {"A /\\*.*?\\*/", "cannot be lazy"},
           {"A (a)\\1", "back-reference"},
           {"A caf\xE9", "t:1:"},
           {"A [ab]*a[ab]{12}", "t:1:3: the DFA would pass the limit of 1000"},
           {doubling, "longer than 1 MiB"},
           {conditions, "at most 1000"}}) {
    files.write("t", text);
    EXPECT_TRUE(refuses("statelane generate lexer --max-states 1000 -f t -o out.c", cause))
        << cause;
  }
  EXPECT_FALSE(std::filesystem::exists(files.path("out.c")));
  files.write("t", "A a");
  EXPECT_TRUE(refuses("statelane generate lexer -f t --name 'a b'", "not an identifier"));
  EXPECT_TRUE(refuses("statelane generate lexer -f t --name C", "needs a small letter"));
  EXPECT_TRUE(refuses("statelane generate lexer -f t --train absent", "absent"));
}

}  // namespace
}  // namespace statelane::test
