#include "cli/word_lists.h"

#include <fmt/core.h>

#include <deque>

#include "cli/line_reader.h"
#include "inputs/encoding.h"
#include "rules/lines.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::cli {
namespace {

std::string_view word_of_line(std::string_view line) noexcept {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  std::string_view word = trimmed(line);
  word = word.substr(0, word.find('\t'));
  for (std::size_t size = 0; size != word.size();) {
    size = word.size();
    word = trimmed(word);
    if (word.starts_with(kNoBreakSpace)) word.remove_prefix(kNoBreakSpace.size());
    if (word.ends_with(kNoBreakSpace)) word.remove_suffix(kNoBreakSpace.size());
  }
  // A spreadsheet may quote its cells.
  const bool quoted = word.size() >= 2 && word.starts_with('"') && word.ends_with('"');
  return quoted ? word.substr(1, word.size() - 2) : word;
}

// It begins with the number of its stems, which are followed by their flags.
bool is_hunspell_dictionary(std::span<const std::string_view> words) {
  return std::ranges::all_of(words.front(), is_digit) &&
         2 * std::ranges::count_if(words, [](std::string_view word) {
           return contains(word, "/");
         }) > std::ssize(words) / 2;
}

void add_words(const std::string& path, std::string_view text,
               std::vector<std::string_view>& words) {
  const std::size_t before = words.size();
  rules::Lines lines(text);
  while (const std::optional<rules::Line> line = lines.next()) {
    const std::string_view word = word_of_line(line->text);
    if (inputs::valid_utf8(bytes_of(word)) < word.size()) {
      throw Error(fmt::format("{}:{}: this is not UTF-8; convert the list with iconv", path,
                              line->origin.line));
    }
    if (word.size() > Speller::kLongestWord) {
      throw Error(fmt::format("{}:{}: a word may have at most {} bytes; give one word a line", path,
                              line->origin.line, Speller::kLongestWord));
    }
    if (!word.empty()) words.push_back(word);
  }
  if (words.size() == before) throw Error(path + ": it holds no word");
  if (is_hunspell_dictionary(std::span(words).subspan(before))) {
    throw Error(path + ": it is a Hunspell dictionary of stems; list its words with unmunch");
  }
}

}  // namespace

Speller load_speller(const std::vector<std::string>& paths) {
  std::deque<std::string> texts;
  std::vector<std::string_view> words;
  for (const std::string& path : paths) {
    texts.push_back(read_text_file(path, "a list of words is plain text, and not compressed"));
    add_words(path, texts.back(), words);
  }
  return Speller(std::move(words));
}

}  // namespace statelane::cli
