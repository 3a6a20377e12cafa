#include "cli/word_lists.h"

#include <fmt/core.h>

#include <charconv>
#include <deque>

#include "cli/cells.h"
#include "cli/line_reader.h"
#include "statelane/error.h"
#include "support/lines.h"
#include "support/utf8.h"

namespace statelane::cli {
namespace {

struct ListedWord {
  std::string_view word;
  std::optional<double> count;
};

// A spreadsheet may have grouped the digits with commas, or written a decimal comma.
std::optional<double> count_of(std::string_view cell) {
  if (cell.empty() || !is_digit(cell.front())) return std::nullopt;
  std::string digits(cell);
  if (const std::size_t comma = digits.rfind(',');
      comma != kNowhere && !contains(digits, ".") &&
      (digits.size() - comma != 4 || digits.starts_with("0,")))
    digits[comma] = '.';
  std::erase(digits, ',');
  double count = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
  return count;
}

// How the lines of one list give their counts.
struct CountLayout {
  char separator = '\t';
  bool count_first = false;  // as `uniq -c` prints them

  [[nodiscard]] ListedWord read(std::string_view line) const {
    if (separator == ' ') return read_with_blanks(trimmed(line));
    const std::vector<std::string_view> cells = cells_of(line, separator);
    if (cells.size() < 2) return {cells.empty() ? "" : cells.front(), std::nullopt};
    return {cells[count_first ? 1 : 0], count_of(cells[count_first ? 0 : 1])};
  }

  // A phrase has blanks too, so a line that has no count is taken whole.
  [[nodiscard]] ListedWord read_with_blanks(std::string_view line) const {
    const std::size_t at = count_first ? line.find(' ') : line.rfind(' ');
    if (at != kNowhere) {
      const std::string_view before = bare_cell(line.substr(0, at));
      const std::string_view after = bare_cell(line.substr(at + 1));
      if (const std::optional<double> count = count_of(count_first ? before : after))
        return {count_first ? after : before, count};
    }
    return {bare_cell(line.substr(0, line.find('\t'))), std::nullopt};
  }

  // Whether the line names the columns, as "word,count" does.
  [[nodiscard]] bool is_title_row(std::string_view line) const {
    const std::vector<std::string_view> cells = cells_of(line, separator);
    return cells.size() >= 2 &&
           among(lower(cells[count_first ? 0 : 1]), "count counts freq frequency n occurrences");
  }
};

// Whether the list has a row of titles, or most of its first lines have a count. So in a list of
// phrases, "route 66" stays a phrase.
bool has_layout(std::string_view text, const CountLayout& layout) {
  constexpr int kSampleLines = 1000;
  TextLines lines(text);
  int words = 0;
  int counted = 0;
  bool has_titles = false;
  for (std::optional<TextLine> line; words < kSampleLines && (line = lines.next_not_blank());) {
    const ListedWord listed = layout.read(line->text);
    has_titles |= counted == 0 && layout.separator != ' ' && layout.is_title_row(line->text);
    words += listed.word.empty() ? 0 : 1;
    counted += listed.count ? 1 : 0;
  }
  return 2 * counted > words || (has_titles && counted > 0);
}

CountLayout layout_of(std::string_view text) {
  for (const char separator : {'\t', ';', ',', ' '}) {
    for (const bool count_first : {false, true}) {
      if (has_layout(text, {separator, count_first})) return {separator, count_first};
    }
  }
  return {};
}

// It begins with the number of its stems, which are followed by their flags.
bool is_hunspell_dictionary(std::span<const std::string_view> words) {
  return std::ranges::all_of(words.front(), is_digit) &&
         2 * std::ranges::count_if(words, [](std::string_view word) {
           return contains(word, "/");
         }) > std::ssize(words) / 2;
}

void add_words(const std::string& path, std::string_view text, std::vector<std::string_view>& words,
               std::vector<double>& counts) {
  const std::size_t before = words.size();
  const CountLayout layout = layout_of(text);
  TextLines lines(text);
  while (const std::optional<TextLine> line = lines.next_not_blank()) {
    const auto [word, count] = layout.read(line->text);
    if (utf8::valid_size(bytes_of(word)) < word.size()) {
      throw Error(
          fmt::format("{}:{}: this is not UTF-8; convert the list with iconv", path, line->number));
    }
    if (word.size() > Speller::kLongestWord) {
      throw Error(fmt::format("{}:{}: a word may have at most {} bytes; give one word a line", path,
                              line->number, Speller::kLongestWord));
    }
    if (word.empty() || (words.size() == before && layout.is_title_row(line->text))) continue;
    words.push_back(word);
    counts.push_back(count.value_or(0));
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
  std::vector<double> counts;
  for (const std::string& path : paths) {
    texts.push_back(read_text_file(path, "a list of words is plain text, and not compressed"));
    add_words(path, texts.back(), words, counts);
  }
  return {std::move(words), counts};
}

}  // namespace statelane::cli
