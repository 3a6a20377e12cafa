#include <gtest/gtest.h>

#include <random>
#include <sstream>

#include "rules/compile.h"
#include "rules/formats.h"
#include "rules/scratch.h"
#include "search/recorder.h"

namespace statelane::test {
namespace {

using Words = std::vector<std::string>;

rules::Rulebook book_of_words(const Words& words, const rules::Modifiers& modifiers) {
  rules::RuleList list;
  rules::read_arguments(words, modifiers, list);
  return rules::Rulebook::compile(list, {});
}

// The places of the matches, without the rules' names.
Words places_of_words(const rules::Rulebook& book, const std::string& path,
                      search::Options options) {
  Recorder recorder;
  recorder.with_text = false;
  run_search(book, {path}, options, recorder);
  EXPECT_EQ(recorder.troubles, Words{});
  Words places;
  std::istringstream lines(recorder.output);
  for (std::string line; std::getline(lines, line);)
    places.push_back(line.substr(line.rfind(' ') + 1));
  return places;
}

TEST(WholeWords, SplitNoLetter) {
  const Scratch scratch;
  const std::string path = scratch.write("input", "café écaf «caf» caf\xE9 caf\u0301");
  for (const char* word : {"caf", "c.f", "ca\\w+"}) {
    const rules::Rulebook book = book_of_words({word}, {.whole_words = true});
    EXPECT_EQ(places_of_words(book, path, {}), (Words{"14-17", "20-23"})) << word;
  }
  const std::string only_parts = scratch.write("parts", "café écaf");
  Recorder recorder;
  run_search(book_of_words({"caf"}, {.whole_words = true}), {only_parts},
             {.goal = search::Goal::inputs}, recorder);
  EXPECT_EQ(recorder.output, "");
  // A lazy repeat goes on to the end of the word.
  EXPECT_EQ(places_of_words(book_of_words({"caf.*?"}, {.whole_words = true}), only_parts, {}),
            Words{"0-5"});
}

TEST(WholeWords, AreThoseOfLookAroundWhereverChunksEnd) {
  const Words pieces{"a", "k", "я", "é", "Я", "K", "\u212A", "字",
                     "𝒜", " ", " ", "-", "«", "—", "😀"};
  const Scratch scratch;
  std::mt19937 random(3);
  std::size_t found = 0;
  for (int round = 0; round < 60; ++round) {
    const bool ignore_case = round % 3 == 0;
    Words words{"a", "aa", "a-a", "a+", "(?:-a)+"}, spelled;
    if (round % 2 == 0) words.insert(words.end(), {"я", "яk", "aé", "«я", "字"});
    for (const std::string& word : words) {
      spelled.push_back(R"((?<![\p{L}\p{M}\p{N}_]))" + word + R"((?![\p{L}\p{M}\p{N}_]))");
    }
    std::string text;
    while (text.size() < 400)
      text += pieces[random() % (random() % 2 == 0 ? 3 : pieces.size())] +
              (random() % 4 == 0 ? " " : "");
    const std::string path = scratch.write("input", text);
    const Words expected = places_of_words(book_of_words(spelled, {ignore_case}), path, {});
    const rules::Rulebook book = book_of_words(words, {ignore_case, false, true});
    const search::Options small{.threads = 1U + round % 4 / 2, .chunk_size = 1 + random() % 9};
    ASSERT_EQ(places_of_words(book, path, small), expected) << text;
    found += expected.size();

    // All ends have no starts, so only those of fixed strings are exact.
    for (Words* list : {&words, &spelled}) list->erase(list->begin() + 3, list->begin() + 5);
    search::Options ends = small;
    ends.all_ends = true;
    ASSERT_EQ(places_of_words(book_of_words(words, {ignore_case, false, true}), path, ends),
              places_of_words(book_of_words(spelled, {ignore_case}), path, {.all_ends = true}))
        << text;
  }
  EXPECT_GT(found, 500U);
}

}  // namespace
}  // namespace statelane::test
