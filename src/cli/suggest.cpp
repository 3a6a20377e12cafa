#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/escape.h"
#include "cli/line_reader.h"
#include "cli/word_lists.h"
#include "inputs/encoding.h"
#include "spelling/prose.h"
#include "spelling/query.h"
#include "statelane/error.h"
#include "support/utf8.h"

namespace statelane::cli {
namespace {

constexpr unsigned kAnyCount = ~0U;
// Past so many bytes of misspelt words they are forgotten, and may be reported again.
constexpr std::size_t kRememberedBytes = std::size_t{1} << 20;

constexpr std::string_view kSuggestFooter =
    R"(Each line is word<TAB>suggestion<TAB>distance, the nearest and likeliest first. An
error inserts, deletes or replaces a character, or swaps two neighbours. A list may
give each word's count beside it. With no WORD, the text on standard input is
checked, and each word that the list lacks is printed once.
The exit status is 0 if something was printed, 1 if nothing was, and 2 for trouble.

Examples:
  statelane suggest -f /usr/share/dict/words recieve teh
  statelane suggest -f /usr/share/dict/words --best < letter.txt
)";

class Suggest final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.section("Words");
    arguments.list({"-f,--file", "WORDS", "A list of words, one a line; may be repeated"}, lists_);
    arguments.number({"--errors", "K", "The greatest distance, up to 7; default 2"}, 0,
                     kAnyCount - 1, errors_);
    arguments.toggle("-i,--ignore-case", "Ignore case", options_.ignore_case);
    arguments.section("Output");
    arguments.toggle("--best", "Print only the suggestions at the least distance", best_);
    arguments.number({"-n,--limit", "N", "Print at most N suggestions for a word"}, 1, kAnyCount,
                     limit_);
    arguments.toggle("--json", "Print one JSON object a line", json_);
    arguments.operands(words_);
  }

  Status run() override {
    if (lists_.empty()) throw Error("no list of words was given; use -f WORDS");
    if (words_.empty() && std::ranges::count(lists_, inputs::kStandardInput) != 0) {
      throw Error("standard input cannot hold both the list and the text");
    }
    for (const std::string& word : words_) {
      if (utf8::valid_size(bytes_of(word)) < word.size()) {
        throw Error(fmt::format("the word '{}' is not UTF-8", word));
      }
    }
    const Speller speller = load_speller(lists_);
    if (errors_ != kAnyCount) options_.errors = checked_errors(speller);
    if (words_.empty()) check_text(speller);
    for (const std::string& word : words_) {
      if (print(lines_of(word, speller.corrections(word, options_))) == Next::stop) break;
    }
    return printed_ ? Status::found : Status::nothing_found;
  }

 private:
  [[nodiscard]] unsigned checked_errors(const Speller& speller) const {
    const auto is_short = [&](const std::string& word) {
      return spelling::count_characters(word) <= errors_;
    };
    if (errors_ >= speller.longest() && (words_.empty() || std::ranges::any_of(words_, is_short))) {
      throw Error(fmt::format("with {} errors every word matches: the longest has {} characters",
                              errors_, speller.longest()));
    }
    if (errors_ > Speller::kMostErrors) {
      throw Error(fmt::format("--errors may be at most {}, not {}", Speller::kMostErrors, errors_));
    }
    return errors_;
  }

  void check_text(const Speller& speller) {
    LineReader reader(std::string(inputs::kStandardInput), false);
    LineReader::Batch batch;
    std::string text;
    while (reader.next(batch)) {
      for (const std::string_view line : batch.lines) text.append(line) += '\n';
      // The end of an unfinished line may be half a word, and waits for the rest.
      std::size_t size = text.size();
      if (batch.unfinished) {
        text.pop_back();
        size = text.find_last_of(" \t\r") + 1;
        if (text.size() - size > Speller::kLongestWord) size = text.size();
      }
      if (check_words(speller, std::string_view(text).substr(0, size)) == Next::stop) return;
      text.erase(0, size);
    }
  }

  Next check_words(const Speller& speller, std::string_view text) {
    if (text.find('\0') != std::string_view::npos) {
      throw Error("standard input holds a NUL byte, so it is no text in UTF-8");
    }
    while (const std::optional<std::string_view> word = spelling::take_word(text)) {
      if (reported_.contains(std::string(*word))) continue;
      const auto found = spelling::correct(speller, *word, options_);
      if (!found) continue;
      remember(*word);
      if (print(found->empty() ? line_of(*word, nullptr) : lines_of(*word, *found)) == Next::stop) {
        return Next::stop;
      }
    }
    return Next::proceed;
  }

  void remember(std::string_view word) {
    reported_bytes_ += word.size();
    if (reported_bytes_ > kRememberedBytes) {
      reported_.clear();
      reported_bytes_ = word.size();
    }
    reported_.emplace(word);
  }

  std::string lines_of(std::string_view word, std::span<const Suggestion> found) {
    std::string lines;
    for (const Suggestion& each : found.first(std::min<std::size_t>(found.size(), limit_))) {
      if (best_ && each.distance > found.front().distance) break;
      lines += line_of(word, &each);
    }
    return lines;
  }

  std::string line_of(std::string_view word, const Suggestion* suggestion) {
    printed_ = true;
    const Escape escape = json_ ? Escape::json : Escape::terminal;
    const std::string given = escaped(word, escape);
    if (suggestion == nullptr) return json_ ? R"({"word":")" + given + "\"}\n" : given + "\t\t\n";
    const std::string listed = escaped(suggestion->word, escape);
    if (!json_) return fmt::format("{}\t{}\t{}\n", given, listed, suggestion->distance);
    return fmt::format(R"({{"word":"{}","suggestion":"{}","distance":{}}}{})", given, listed,
                       suggestion->distance, '\n');
  }

  std::vector<std::string> lists_;
  std::vector<std::string> words_;
  SuggestOptions options_;
  unsigned errors_ = kAnyCount;  // if it is not given
  unsigned limit_ = kAnyCount;
  bool best_ = false;
  bool json_ = false;
  bool printed_ = false;
  std::unordered_set<std::string> reported_;
  std::size_t reported_bytes_ = 0;
};

const Registered kSuggest({"suggest", "Print the nearest words of a list, or check a text",
                           "-f WORDS [--errors K] [WORD]...", kSuggestFooter,
                           []() -> std::unique_ptr<Command> {
                             return std::make_unique<Suggest>();
                           }});

}  // namespace
}  // namespace statelane::cli
