#include "recognize/automaton_parts.h"
#include "recognize/formats/tokens.h"

namespace statelane::recognize {
namespace {

using automata::Graph;

// Closes the gaps between some numbers.
class Ranks {
 public:
  explicit Ranks(std::vector<u32> numbers) : numbers_(std::move(numbers)) {
    std::ranges::sort(numbers_);
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
  }

  [[nodiscard]] const std::vector<u32>& numbers() const noexcept { return numbers_; }
  [[nodiscard]] u32 of(u32 number) const noexcept {
    if (number < numbers_.size() && numbers_[number] == number) return number;
    return static_cast<u32>(std::ranges::lower_bound(numbers_, number) - numbers_.begin());
  }

 private:
  std::vector<u32> numbers_;
};

automata::Alphabet alphabet_of(const ArcList& list) {
  std::vector<u32> used;
  for (const ArcList::Arc& arc : list.arcs) {
    if (arc.symbol) used.push_back(*arc.symbol);
  }
  const Ranks symbols(std::move(used));
  automata::Alphabet alphabet;
  for (const u32 symbol : symbols.numbers()) {
    if (symbol == kNoSymbol) throw Error("a symbol is at most 4294967294");
    alphabet.entries.push_back({symbol, static_cast<u32>(alphabet.entries.size())});
  }
  alphabet.columns = std::max<u32>(1, alphabet.entries.size());
  for (u32 byte = 0; byte < 256; ++byte) alphabet.of_byte[byte] = alphabet.of_symbol(byte);
  return alphabet;
}

Ranks states_of(const ArcList& list) {
  std::vector<u32> named = list.initials;
  named.insert(named.end(), list.finals.begin(), list.finals.end());
  for (const ArcList::Arc& arc : list.arcs) {
    if (named.back() != arc.from) named.push_back(arc.from);
    named.push_back(arc.to);
  }
  return Ranks(std::move(named));
}

}  // namespace

Graph graph_of(const ArcList& list) {
  if (list.initials.empty()) throw Error("an automaton needs an initial state");
  const Ranks states = states_of(list);
  Graph graph{.alphabet = alphabet_of(list)};
  const Ranks initials(list.initials);
  for (const u32 state : initials.numbers()) graph.initial.push_back(states.of(state));
  graph.is_final.resize(states.numbers().size());
  for (const u32 state : list.finals) graph.is_final[states.of(state)] = 1;

  std::vector<std::pair<u32, Graph::Arc>> arcs;
  arcs.reserve(list.arcs.size());
  for (const auto& [from, to, symbol] : list.arcs) {
    const u32 column = symbol ? graph.alphabet.of_symbol(*symbol) : Graph::kEmpty;
    arcs.push_back({states.of(from), {column, column, states.of(to)}});
  }
  graph.set_arcs(arcs);
  return graph;
}

}  // namespace statelane::recognize
