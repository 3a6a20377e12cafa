#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "../cli/shell.h"
#include "statelane/error.h"
#include "statelane/spelling/speller.h"
#include "support/checksum.h"
#include "support/peer.h"
#include "support/random.h"

namespace statelane::test {
namespace {

// Neighbours differ in case, except for the last two. Some share their first bytes.
constexpr std::array<std::string_view, 10> kCharacters{"a", "A", "b", "B",  "é",
                                                       "É", "я", "Я", "字", "😀"};
using Word = std::vector<std::size_t>;

std::string spelled(const Word& word) {
  std::string text;
  for (const std::size_t character : word) text += kCharacters[character];
  return text;
}

unsigned table_distance(Word a, Word b, bool ignore_case) {
  for (Word* word : {&a, &b}) {
    for (std::size_t& c : *word) c = ignore_case && c < 8 ? c & ~std::size_t{1} : c;
  }
  std::vector<std::vector<unsigned>> table(a.size() + 1, std::vector<unsigned>(b.size() + 1));
  for (unsigned i = 0; i <= a.size(); ++i) {
    for (unsigned j = 0; j <= b.size(); ++j) {
      unsigned& cell = table[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      cell = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                       table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cell = std::min(cell, table[i - 2][j - 2] + 1);
      }
    }
  }
  return table.back().back();
}

Word mistyped(Word word, Random& random, std::size_t characters) {
  for (std::size_t left = random.skewed(0, 12); left > 0; --left) {
    const auto at = word.begin() + static_cast<std::ptrdiff_t>(random.below(word.size() + 1));
    if (at == word.end() || random.one_in(4)) {
      word.insert(at, random.below(characters));
    } else if (random.one_in(3)) {
      word.erase(at);
    } else if (at != word.begin() && random.one_in(2)) {
      std::iter_swap(at, at - 1);
    } else {
      *at = random.below(characters);
    }
  }
  return word;
}

TEST(Speller, EqualsBruteForce) {
  for (const u64 seed : seeds(600)) {
    Random random(seed);
    const std::size_t characters = random.between(2, kCharacters.size());
    Word model(random.one_in(40) ? random.between(62, 66) : random.below(12));
    for (std::size_t& character : model) character = random.below(characters);
    const SuggestOptions options{static_cast<unsigned>(random.below(Speller::kMostErrors + 1)),
                                 random.one_in(3)};
    std::map<std::string, unsigned> distances;
    for (int count = 0; count < 40; ++count) {
      const Word word = mistyped(model, random, characters);
      if (!word.empty())
        distances[spelled(word)] = table_distance(model, word, options.ignore_case);
    }
    std::vector<std::string_view> words;
    std::vector<Suggestion> expected;
    for (const auto& [word, distance] : distances) {
      words.push_back(word);
      if (distance <= options.errors) expected.push_back({word, distance});
    }
    std::ranges::stable_sort(expected, {}, &Suggestion::distance);
    ASSERT_EQ(Speller(words).suggest(spelled(model), options), expected) << seed;
  }
}

TEST(Speller, KeepsToItsLimits) {
  const std::string longest(Speller::kLongestWord, 'a');
  const Speller speller({longest, "café"});
  EXPECT_EQ(speller.suggest(longest + "bb"), (std::vector<Suggestion>{{longest, 2}}));
  EXPECT_EQ(speller.suggest("caf\xE9"), (std::vector<Suggestion>{{"café", 1}}));
  EXPECT_TRUE(Speller(std::vector<std::string_view>()).suggest("a").empty());
  EXPECT_THROW((void)speller.suggest("a", {Speller::kMostErrors + 1}), Error);
  for (const std::string& bad : {longest + 'a', std::string(), std::string("\xE9")}) {
    EXPECT_THROW(Speller({"a", bad, "b"}), Error);
  }
}

class Suggesting : public Shell {
 protected:
  void SetUp() override { files.write("w", "the\nthen\nten\ncafé\ndon't\nParis\nreceiving\n"); }
};

TEST_F(Suggesting, PrintsTheNearestFirst) {
  EXPECT_EQ(run("statelane suggest -f w teh cafe"),
            prints("teh\tthe\t1\nteh\tten\t1\nteh\tthen\t2\ncafe\tcafé\t1\n"));
  EXPECT_EQ(run("statelane suggest -f w --best the teh"),
            prints("the\tthe\t0\nteh\tthe\t1\nteh\tten\t1\n"));
  EXPECT_EQ(run("statelane suggest -f w -i -n 1 --json PARSI"),
            prints("{\"word\":\"PARSI\",\"suggestion\":\"PARIS\",\"distance\":1}\n"));
  EXPECT_EQ(run("statelane suggest -f w --errors 0 teh").status, 1);
}

TEST_F(Suggesting, ChecksText) {
  files.write("text", "The CAFÉ, 'then' don’t x86 ten_x\r\nparis—thne zzzz thne");
  EXPECT_EQ(run("statelane suggest -f w -n 1 <text"),
            prints("paris\tParis\t1\nthne\tthen\t1\nzzzz\t\t\n"));
  EXPECT_EQ(run("yes receiving | head -n 70000 | tr '\\n' ' ' | statelane suggest -f w"),
            (Outcome{1, "", ""}));
}

TEST_F(Suggesting, ReadsListsAsTheyAreSaved) {
  for (const std::string& list :
       {std::string("\xEF\xBB\xBFthe\r\n\r\n café \r\nthe"), std::string("the\t9\rcafé\t2\r"),
        std::string("\"the\"\ncafé\u00A0\n"), encoded(u"\uFEFFthe\r\ncafé\r\n")}) {
    files.write("saved", list);
    EXPECT_EQ(run("statelane suggest -f saved the café"), prints("the\tthe\t0\ncafé\tcafé\t0\n"));
  }
}

TEST_F(Suggesting, WeighsTheKindOfMistake) {
  files.write("w", "eh\nthe\nlater\nletter\ncat\ncab\ndent\ndon't\npairs\nParis\n");
  EXPECT_EQ(run("statelane suggest -f w -n 1 teh leter car dont paris | cut -f 2"),
            prints("the\nletter\ncat\ndon't\nParis\n"));
}

TEST_F(Suggesting, KeepsTheWordsCase) {
  files.write("w", "the\nThe\nélan\nMcDonald\nμέλι\n");
  EXPECT_EQ(run("statelane suggest -f w --errors 1 Teh TEH Élna ÉLNA Mcdonld ΜΈΙΛ | cut -f 2"),
            prints("The\nTHE\nÉlan\nÉLAN\nMcDonald\nΜΈΛΙ\n"));
}

TEST_F(Suggesting, PrefersTheCommonerWordHoweverCountsAreWritten) {
  for (const std::string& list :
       {std::string("bat 2\nhat 5000\nred hat 7\n"),
        std::string("bat\t2\tnoun\r\nhat\t5e3\tnoun\r\n"),
        std::string("word,count\nbat,2\nhat,\"5,000\"\n"),
        std::string("\"bat\";0,002\r\"hat\";0,5\r"),
        std::string("Word;Count\n;\nbat;N/A\n;\nhat;5000\n"),
        std::string("      2 bat\n   5000 hat\n"), encoded(u"\uFEFFbat 2\r\r\nhat 5000")}) {
    files.write("counted", list);
    EXPECT_EQ(run("statelane suggest -f counted --errors 1 oat"),
              prints("oat\that\t1\noat\tbat\t1\n"))
        << list;
  }
  files.write("phrases", "route 66\nmain street\nhigh road\n");
  EXPECT_EQ(run("statelane suggest -f phrases 'rout 66'"), prints("rout 66\troute 66\t1\n"));
  EXPECT_THROW(Speller({"a"}, std::vector{-1.0}), Error);
  EXPECT_THROW(Speller({"a", "b"}, {1.0}), Error);
}

// One in twenty of codespell's misspellings, from the half that the costs were not fitted to.
TEST_F(Suggesting, IsRightMoreOftenThanAspell) {
  SKIP_WITHOUT_PEER("aspell");
  SKIP_WITHOUT_PEER("codespell");
  const Outcome listed = run(
      "aspell -d en_US --encoding=utf-8 dump master >w; "
      "grep -x '[a-z]*->[a-z]*' /usr/lib/python3/dist-packages/codespell_lib/data/dictionary.txt");
  const std::string words = '\n' + files.read("w");
  std::string typed;
  std::string meant;
  std::istringstream lines(listed.out);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::string right = line.substr(line.find('>') + 1);
    if (checksum(bytes_of(right)) % 2 == 0 || ++number % 20 != 0) continue;
    if (words.find('\n' + right + '\n') == std::string::npos) continue;
    typed += line.substr(0, line.find('-')) + '\n';
    meant += line.substr(0, line.find('-')) + ' ' + right + '\n';
  }
  files.write("typed", typed);
  files.write("meant", meant);
  const auto count_right = [&](const std::string& suggest) {
    return std::stoi(run(suggest + " | grep -cxFf meant").out);
  };
  const int theirs =
      count_right(R"(aspell -d en_US -a <typed | sed -n 's/^& \([^ ]*\) .*: \([^,]*\).*/\1 \2/p')");
  EXPECT_GT(theirs, 500);
  EXPECT_GT(count_right("statelane suggest -f w -n 1 <typed | cut -f 1,2 | tr '\\t' ' '"), theirs);
}

TEST_F(Suggesting, NamesItsTrouble) {
  files.write("legacy", "the\ncaf\xE9\n");
  files.write("long", "a\n\n" + std::string(Speller::kLongestWord + 1, 'a'));
  files.write("en.dic", "2\ncat/S\ndog/SM\n");
  EXPECT_TRUE(refuses("statelane suggest -f legacy a", "legacy:2: this is not UTF-8"));
  EXPECT_TRUE(refuses("statelane suggest -f long a", "long:3: a word may have at most 1024"));
  EXPECT_TRUE(refuses("statelane suggest -f en.dic a", "Hunspell"));
  EXPECT_TRUE(refuses("statelane suggest -f /dev/null a", "holds no word"));
  EXPECT_TRUE(refuses("statelane suggest a", "use -f WORDS"));
  EXPECT_TRUE(refuses("statelane suggest -f w --errors 9 a", "every word matches"));
  EXPECT_TRUE(refuses("statelane suggest -f w --errors 8 a", "at most 7"));
}

}  // namespace
}  // namespace statelane::test
