// Walks the minimal DFA of the list depth first, beside the NFA of the word's neighbours, and turns
// back where that NFA dies.

#include "statelane/spelling/speller.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "automata/word_graph.h"
#include "spelling/band.h"
#include "spelling/letters.h"
#include "spelling/mistakes.h"
#include "spelling/query.h"
#include "statelane/error.h"
#include "support/utf8.h"

namespace statelane {
namespace {

using automata::WordGraph;
using WideBits = __uint128_t;

static_assert(spelling::Band<WideBits>::fits(Speller::kMostErrors));

// Its recursion is as deep as the longest word has bytes.
template <class Bits>
class NeighbourWalk {
 public:
  NeighbourWalk(const WordGraph& graph, std::string_view word, const SuggestOptions& options)
      : graph_(graph),
        errors_(options.errors),
        query_(word, errors_, options.ignore_case),
        band_(errors_) {
    for (std::size_t count = query_.size() + errors_ + 1; count > 0; --count) {
      inside_.push_back(band_.first(count));
    }
    inside_.push_back(0);
  }

  // In the order of their bytes.
  std::vector<Suggestion> run() {
    if (graph_.root() != 0) visit(graph_.root(), band_.start(inside_[0]), 0, 0);
    return std::move(found_);
  }

 private:
  using State = typename spelling::Band<Bits>::State;

  // The path has `depth` characters in `size` bytes.
  void visit(u32 number, const State& state, std::size_t depth, std::size_t size) {
    const u16* masks = query_.by_first_byte(depth);
    // At most states the errors are spent, and one look-up rules an arc out.
    const bool any_will_do = band_.has_slack(state);
    const u32 useful = band_.useful(state);
    for (bool last = false; !last; ++number) {
      const WordGraph::Arc arc = graph_.arc(number);
      last = arc.last;
      if (!any_will_do && (masks[arc.byte] & useful) == 0) continue;
      path_[size] = arc.byte;
      if (arc.byte < 0x80) {
        advance(arc, band_.step(state, masks[arc.byte], inside_[depth + 1]), depth + 1, size + 1);
      } else {
        finish_character(arc.target, state, depth, size, size + 1);
      }
    }
  }

  // The path's bytes from `start` on are the beginning of a character.
  void finish_character(u32 number, const State& state, std::size_t depth, std::size_t start,
                        std::size_t size) {
    const u32 candidates = query_.by_first_byte(depth)[path_[start]];
    for (bool last = false; !last; ++number) {
      const WordGraph::Arc arc = graph_.arc(number);
      last = arc.last;
      path_[size] = arc.byte;
      const utf8::Character character = utf8::decode({path_.data(), size + 1}, start);
      if (character.size == 0) {
        finish_character(arc.target, state, depth, start, size + 1);
      } else {
        const u32 equal = query_.equal(depth, candidates, character.code);
        advance(arc, band_.step(state, equal, inside_[depth + 1]), depth + 1, size + 1);
      }
    }
  }

  void advance(WordGraph::Arc arc, const State& state, std::size_t depth, std::size_t size) {
    if (state.alive == 0) return;
    if (arc.ends_word) {
      const u32 distance = band_.errors_at(state, query_.size() + errors_ - depth);
      if (distance <= errors_) add(size, distance);
    }
    if (arc.target != 0) visit(arc.target, state, depth, size);
  }

  void add(std::size_t size, u32 distance) {
    found_.push_back({std::string(text_of({path_.data(), size})), distance});
  }

  const WordGraph& graph_;
  u32 errors_;
  spelling::Query query_;
  spelling::Band<Bits> band_;
  std::vector<Bits> inside_;  // for each depth
  std::array<u8, Speller::kLongestWord> path_{};
  std::vector<Suggestion> found_;
};

// In characters.
std::size_t checked_length(std::string_view word, std::size_t index) {
  if (word.empty() || word.size() > Speller::kLongestWord) {
    throw Error(fmt::format("word {} has {} bytes, and may have 1 to {}", index + 1, word.size(),
                            Speller::kLongestWord));
  }
  std::size_t length = 0;
  for (std::size_t at = 0; at < word.size(); ++length) {
    const u32 size = utf8::decode(bytes_of(word), at).size;
    if (size == 0) throw Error(fmt::format("word {} is not UTF-8", index + 1));
    at += size;
  }
  return length;
}

std::size_t longest_of(const std::vector<std::string_view>& words) {
  std::size_t longest = 0;
  for (std::size_t i = 0; i < words.size(); ++i)
    longest = std::max(longest, checked_length(words[i], i));
  return longest;
}

// How often the words of a list are used. A list without counts costs no memory here.
class WordCounts {
 public:
  WordCounts(const std::vector<std::string_view>& words, const std::vector<double>& counts) {
    if (counts.size() != words.size())
      throw Error(fmt::format("there are {} words, but {} counts", words.size(), counts.size()));
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (counts[i] < 0 || !std::isfinite(counts[i]))
        throw Error(fmt::format("word {} has the count {}", i + 1, counts[i]));
      if (counts[i] == 0) continue;
      least_ = counts_.empty() ? counts[i] : std::min(least_, counts[i]);
      counts_[std::string(words[i])] += counts[i];
    }
  }

  // A word without a count is taken to be half as common as the rarest that has one.
  [[nodiscard]] double logarithm(const std::string& word) const {
    const auto found = counts_.find(word);
    return std::log(found == counts_.end() ? least_ / 2 : found->second);
  }

  [[nodiscard]] std::size_t memory() const noexcept {
    return counts_.size() * (sizeof(decltype(counts_)::value_type) + 3 * sizeof(void*));
  }

 private:
  std::unordered_map<std::string, double> counts_;
  double least_ = 1;
};

}  // namespace

struct Speller::Parts {
  WordCounts counts;
  WordGraph graph;
  std::size_t longest = 0;
};

Speller::Speller(std::vector<std::string_view> words) {
  const std::size_t longest = longest_of(words);
  parts_ = std::make_shared<Parts>(Parts{{{}, {}}, WordGraph(std::move(words)), longest});
}

Speller::Speller(std::vector<std::string_view> words, const std::vector<double>& counts) {
  const std::size_t longest = longest_of(words);
  WordCounts counted(words, counts);
  parts_ = std::make_shared<Parts>(Parts{std::move(counted), WordGraph(std::move(words)), longest});
}

bool Speller::contains(std::string_view word) const noexcept {
  return parts_->graph.contains(word);
}

std::vector<Suggestion> Speller::suggest(std::string_view word,
                                         const SuggestOptions& options) const {
  if (options.errors > kMostErrors) {
    throw Error(fmt::format("{} errors are over the limit of {}", options.errors, kMostErrors));
  }
  if (spelling::count_characters(word) > parts_->longest + options.errors) return {};
  std::vector<Suggestion> found = spelling::Band<u64>::fits(options.errors)
                                      ? NeighbourWalk<u64>(parts_->graph, word, options).run()
                                      : NeighbourWalk<WideBits>(parts_->graph, word, options).run();
  std::ranges::stable_sort(found, {}, &Suggestion::distance);
  return found;
}

std::vector<Suggestion> Speller::corrections(std::string_view word,
                                             const SuggestOptions& options) const {
  const spelling::Capitals capitals = spelling::capitals_of(word);
  const bool ignore_case = options.ignore_case || capitals != spelling::Capitals::none;
  std::vector<std::pair<Suggestion, double>> costed;
  for (Suggestion& found : suggest(word, {options.errors, ignore_case})) {
    const double mistakes = cost_of(explain_mistakes(found.word, word, spelling::kMistakeCosts),
                                    spelling::kMistakeCosts);
    const double cost = mistakes - parts_->counts.logarithm(found.word);
    costed.emplace_back(std::move(found), cost);
  }
  std::ranges::stable_sort(costed, {}, [&](const std::pair<Suggestion, double>& each) {
    return std::tuple(each.first.distance, each.first.word != word, each.second);
  });

  std::vector<Suggestion> ranked;
  std::unordered_set<std::string> seen;
  for (const auto& [found, cost] : costed) {
    std::string cased = with_capitals(found.word, capitals);
    if (seen.insert(cased).second) ranked.push_back({std::move(cased), found.distance});
  }
  return ranked;
}

std::size_t Speller::size() const noexcept { return parts_->graph.words(); }
std::size_t Speller::longest() const noexcept { return parts_->longest; }
std::size_t Speller::memory() const noexcept {
  return parts_->graph.memory() + parts_->counts.memory();
}

}  // namespace statelane
