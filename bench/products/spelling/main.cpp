// The speller beside a comparison with every word of the list.
#include <algorithm>
#include <numeric>
#include <random>
#include <stdexcept>

#include "bench/products/spelling/accuracy.h"
#include "bench/support/clock.h"
#include "bench/support/product.h"
#include "statelane/spelling/speller.h"
#include "support/utf8.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kQueries = 30;

std::u32string decoded(std::string_view word) {
  std::u32string codes;
  for (std::size_t at = 0; at < word.size(); at += utf8::size_of(codes.back())) {
    codes.push_back(utf8::decode(bytes_of(word), at).code);
  }
  return codes;
}

// The table of distances, three rows at a time.
class Comparer {
 public:
  explicit Comparer(std::vector<std::string_view> words) : words_(std::move(words)) {
    std::ranges::sort(words_);
    for (const std::string_view word : words_) codes_.push_back(decoded(word));
  }

  // With `shortcuts`, it skips words of the wrong length, and leaves a table once a row is too far.
  std::vector<Suggestion> suggest(std::string_view word, unsigned errors, bool shortcuts) {
    const std::u32string query = decoded(word);
    rows_.resize(3 * (query.size() + 1));
    std::vector<Suggestion> found;
    for (std::size_t i = 0; i < words_.size(); ++i) {
      const unsigned apart = distance(query, codes_[i], shortcuts ? errors : ~0U / 2);
      if (apart <= errors) found.push_back({std::string(words_[i]), apart});
    }
    std::ranges::stable_sort(found, {}, &Suggestion::distance);
    return found;
  }

 private:
  unsigned distance(const std::u32string& a, const std::u32string& b, unsigned most) {
    if (a.size() > b.size() + most || b.size() > a.size() + most) return most + 1;
    unsigned* row = rows_.data();
    unsigned* last = row + a.size() + 1;
    unsigned* before = last + a.size() + 1;
    std::iota(row, last, 0U);
    for (unsigned j = 1; j <= b.size(); ++j) {
      std::swap(before, last);
      std::swap(last, row);
      unsigned least = row[0] = j;
      for (std::size_t i = 1; i <= a.size(); ++i) {
        unsigned cell =
            std::min({last[i] + 1, row[i - 1] + 1, last[i - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
        if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
          cell = std::min(cell, before[i - 2] + 1);
        }
        least = std::min(least, row[i] = cell);
      }
      if (least > most) return least;
    }
    return row[a.size()];
  }

  std::vector<std::string_view> words_;
  std::vector<std::u32string> codes_;
  std::vector<unsigned> rows_;
};

// Words of the list with one letter replaced.
std::vector<std::string> typos(const std::vector<std::string_view>& words) {
  std::mt19937 random(1);
  std::vector<std::string> result;
  while (result.size() < kQueries) {
    std::string word(words[random() % words.size()]);
    char& letter = word[random() % word.size()];
    if (!is_letter(letter)) continue;
    letter = static_cast<char>('a' + random() % 26);
    result.push_back(word);
  }
  return result;
}

Table measure_speed(const Folders& folders) {
  const std::string text = read_file(folders.shared / "data/rules/words.txt");
  const std::vector<std::string_view> words = split(text, '\n');
  const Speller speller(words);
  Comparer comparer(words);
  const std::vector<std::string> queries = typos(words);
  std::vector<std::vector<Suggestion>> answers;
  const auto microseconds = [&](auto suggest) {
    answers.clear();
    const Stopwatch watch;
    for (const std::string& query : queries) answers.push_back(suggest(query));
    return watch.seconds() * kMega / kQueries;
  };

  Table table({"Distance", "Statelane, µs", "Every word, µs", "Ratio", "With shortcuts, µs",
               "Ratio to that"});
  for (const unsigned errors : {1U, 2U, 3U}) {
    std::vector<double> rounds(5);
    for (double& round : rounds) {
      round = microseconds([&](const auto& query) { return speller.suggest(query, {errors}); });
    }
    const auto ours = answers;
    const auto peer = [&](bool shortcuts) {
      const double time = microseconds(
          [&](const auto& query) { return comparer.suggest(query, errors, shortcuts); });
      if (answers != ours) throw std::runtime_error("the suggestions differ");
      return time;
    };
    const double own = median(rounds);
    const double plain = peer(false);
    const double quick = peer(true);
    table.add({errors, own, plain, plain / own, quick, quick / own});
  }
  return table;
}

Table measure_size(const Folders& folders) {
  const std::string text = read_file(folders.shared / "data/rules/words.txt");
  const Stopwatch watch;
  const Speller speller(split(text, '\n'));
  const double seconds = watch.seconds();
  Table table({"Words", "List, MB", "Automaton, MB", "Building, s"});
  table.add({speller.size(), static_cast<double>(text.size()) / kMega,
             static_cast<double>(speller.memory()) / kMega, seconds});
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  return run_product(argc, argv,
                     {{"spelling-accuracy", measure_accuracy},
                      {"spelling-costs", fit_costs},
                      {"spelling", measure_speed},
                      {"spelling-size", measure_size}});
}
