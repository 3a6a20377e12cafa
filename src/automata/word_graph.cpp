// Builds the minimal automaton in one pass over the sorted words, after Daciuk and others. Only the
// states on the last word's path can still change. Any other state is finished, and is replaced by
// an equal state if one exists. When `cop` follows `cat` and `cats`, the states after `ca` are
// finished; a later `rat` and `rats` will share them.

#include "automata/word_graph.h"

#include "automata/list_numbers.h"
#include "statelane/error.h"

namespace statelane::automata {
namespace {

class WordGraphBuilder {
 public:
  // Arc 0 belongs to no state.
  WordGraphBuilder() { finished_.number_of(std::array<u64, 1>{}); }

  // It comes after the last one, and is not empty.
  void add(std::string_view word) {
    const std::size_t shared = std::ranges::mismatch(word, last_).in1 - word.begin();
    while (path_.size() > shared + 1) finish_deepest();
    for (const u8 byte : bytes_of(word.substr(shared))) {
      open_arcs_.push_back(byte);
      path_.push_back(open_arcs_.size());
    }
    open_arcs_.back() |= WordGraph::kEndsWord;
    last_ = word;
  }

  // Returns the root.
  u32 finish() {
    while (path_.size() > 1) finish_deepest();
    return finish_deepest();
  }

  [[nodiscard]] std::span<const u64> arcs() const noexcept { return finished_.items(); }

 private:
  u32 finish_deepest() {
    u32 state = 0;
    if (open_arcs_.size() > path_.back()) {
      open_arcs_.back() |= WordGraph::kLast;
      state = finished_.start_of(finished_.number_of(std::span(open_arcs_).subspan(path_.back())));
      if (arcs().size() > 1'000'000'000) throw Error("the words need more than a billion arcs");
    }
    open_arcs_.resize(path_.back());
    path_.pop_back();
    if (!open_arcs_.empty()) open_arcs_.back() |= u64{state} << WordGraph::kTargetShift;
    return state;
  }

  ListNumbers<u64> finished_;
  std::vector<u64> open_arcs_;        // of the states on the path, from the root down
  std::vector<std::size_t> path_{0};  // where each one's begin
  std::string_view last_;
};

}  // namespace

WordGraph::WordGraph(std::vector<std::string_view> words) {
  if (!std::ranges::is_sorted(words)) std::ranges::stable_sort(words);
  words.erase(std::unique(words.begin(), words.end()), words.end());
  words_ = words.size();
  has_empty_word_ = !words.empty() && words.front().empty();

  WordGraphBuilder builder;
  for (const std::string_view word : std::span(words).subspan(has_empty_word_ ? 1 : 0)) {
    builder.add(word);
  }
  root_ = builder.finish();
  const std::span<const u64> arcs = builder.arcs();
  arcs_ = static_cast<u32>(arcs.size() - 1);
  width_ = std::max<u32>(3, (kTargetShift + std::bit_width(arcs_) + 7) / 8);
  mask_ = (u64{1} << 8 * width_) - 1;
  packed_.resize(arcs_ * std::size_t{width_} + sizeof(u64));
  for (std::size_t i = 0; i < arcs.size(); ++i) std::memcpy(&packed_[i * width_], &arcs[i], width_);
}

bool WordGraph::contains(std::string_view word) const noexcept {
  Arc taken{.ends_word = has_empty_word_, .target = root_};
  for (const u8 byte : bytes_of(word)) {
    u32 number = taken.target;
    if (number == 0) return false;
    do {
      taken = arc(number++);
    } while (taken.byte < byte && !taken.last);
    if (taken.byte != byte) return false;
  }
  return taken.ends_word;
}

Dfa WordGraph::table() const {
  // A state that is entered both by an arc that ends a word and by one that does not is two there.
  std::vector<Dfa::State> numbers(2 * (std::size_t{arcs_} + 1), Dfa::kNone);
  std::vector<Arc> entered;
  const auto number_of = [&](const Arc& by) {
    Dfa::State& number = numbers[2 * std::size_t{by.target} + (by.ends_word ? 1 : 0)];
    if (number == Dfa::kNone) {
      number = static_cast<Dfa::State>(entered.size());
      entered.push_back(by);
    }
    return number;
  };
  std::array<u32, 256> class_of{};
  for (u32 number = 1; number <= arcs_; ++number) class_of[arc(number).byte] = 1;
  // The bytes that no word holds, if there are any, share class 0.
  u32 classes = std::ranges::min(class_of) == 0 ? 1 : 0;
  for (u32& used : class_of) used = used != 0 ? classes++ : 0;

  Dfa dfa{.alphabet = Alphabet::of_classes(class_of)};
  number_of({.ends_word = has_empty_word_, .target = root_});
  while (dfa.states() < entered.size()) {
    check_table_size(entered.size(), classes);
    const Arc by = entered[dfa.states()];
    const std::size_t row = dfa.next.size();
    dfa.is_final.push_back(by.ends_word ? 1 : 0);
    dfa.next.resize(row + classes, Dfa::kNone);
    for (u32 number = by.target; number != 0; number = arc(number).last ? 0 : number + 1) {
      dfa.next[row + class_of[arc(number).byte]] = number_of(arc(number));
    }
  }
  return dfa;
}

}  // namespace statelane::automata
