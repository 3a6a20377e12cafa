// A state of the graph is a state of the draft, with what is known of the text behind it and what
// has been promised of the text ahead. An assertion narrows the kinds of byte that may come next. A
// look-ahead starts a DFA that runs beside the match, and a look-behind asks one that has run from
// the start.

#include "automata/pattern_graph.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "automata/draft.h"
#include "automata/list_numbers.h"
#include "automata/minimise.h"
#include "automata/subsets.h"
#include "syntax/parser.h"

namespace statelane::automata {
namespace {

using syntax::Side;

constexpr u32 bit_of(Side side) { return 1U << static_cast<u32>(side); }
constexpr u32 kAnySide = (1U << syntax::kSides) - 1;

struct Situation {
  u32 state = 0;
  Side before = Side::edge;
  u32 after = kAnySide;
  std::set<std::pair<u32, Dfa::State>> watches;  // each a watcher, and the state that it is in
};

class GraphResolver {
 public:
  GraphResolver(const Draft& draft, u32 max_states) : draft_(draft), max_states_(max_states) {
    std::array<u32, 256> class_of{};
    const auto split = [&](auto kind_of) {
      std::map<std::pair<u32, u32>, u32> numbers;
      for (u32 byte = 0; byte < 256; ++byte) {
        const std::pair key(class_of[byte], static_cast<u32>(kind_of(static_cast<u8>(byte))));
        class_of[byte] = numbers.try_emplace(key, numbers.size()).first->second;
      }
    };
    for (const ByteSet& set : draft.sets) split([&](u8 byte) { return set.has(byte); });
    if (draft.whole.asks) split([](u8 byte) { return syntax::kSideOf[byte]; });
    alphabet_ = Alphabet::of_classes(class_of);
    examples_.resize(alphabet_.columns);
    for (u32 byte = 0; byte < 256; ++byte) examples_[class_of[byte]] = static_cast<u8>(byte);
  }

  Graph whole() {
    Situation start{draft_.whole.start};
    for (u32 look = 0; look < draft_.looks.size(); ++look) {
      if (draft_.looks[look].behind) start.watches.emplace(watcher_for(look, Side::edge), 0);
    }
    return resolve(draft_.whole, start);
  }

 private:
  struct Watcher {
    const Draft::Look* look;
    Dfa dfa;
    Dfa::State certain;  // the state that accepts whatever follows, or the number of states
  };

  Graph resolve(const Draft::Part& part, const Situation& start) {
    ListNumbers<u32> situations;
    std::vector<u32> key;
    const auto number_of = [&](const Situation& situation) {
      // Where nobody asks, sides would only tell equal states apart.
      key = {situation.state, part.asks ? static_cast<u32>(situation.before) : 0, situation.after};
      for (const auto& [watcher, state] : situation.watches) {
        key.insert(key.end(), {watcher, static_cast<u32>(state)});
      }
      return situations.number_of(key);
    };
    Graph graph{.alphabet = alphabet_, .initial = {number_of(start)}};
    while (graph.states() < situations.size()) {
      const Situation from = unpacked(situations[graph.states()]);
      for (const Draft::Edge& edge : draft_.edges[from.state]) {
        if (edge.kind != Draft::Edge::Kind::bytes) {
          if (const auto to = pass(from, edge)) graph.arcs.push_back({.target = number_of(*to)});
          continue;
        }
        for (u32 column = 0; column < alphabet_.columns; ++column) {
          if (!draft_.sets[edge.value].has(examples_[column])) continue;
          if (const auto to = read(from, column, edge.target))
            graph.add_move(column, number_of(*to));
        }
      }
      graph.close_state(from.state == part.accept && may_end(from));
      if (situations.size() > kMaxDraftStates || situations.items().size() > 16 * kMaxDraftStates) {
        throw TooManyStates(
            fmt::format("the NFA would pass the limit of {} states", kMaxDraftStates));
      }
    }
    return graph;
  }

  static Situation unpacked(std::span<const u32> key) {
    Situation situation{key[0], static_cast<Side>(key[1]), key[2]};
    for (std::size_t at = 3; at < key.size(); at += 2)
      situation.watches.emplace(key[at], key[at + 1]);
    return situation;
  }

  u32 watcher_for(u32 number, Side before) {
    const Draft::Look& look = draft_.looks[number];
    const std::pair key(number, look.body.asks ? before : Side::edge);
    if (const auto found = watcher_numbers_.find(key); found != watcher_numbers_.end()) {
      return found->second;
    }
    Dfa dfa = minimised(determinised(resolve(look.body, {look.body.start, before}), max_states_));
    Dfa::State certain = 0;
    while (static_cast<u32>(certain) < dfa.states() &&
           !(dfa.accepts_in(certain) &&
             std::ranges::count(dfa.row(certain), certain) == dfa.columns())) {
      ++certain;
    }
    watchers_.push_back({&look, std::move(dfa), certain});
    return watcher_numbers_[key] = static_cast<u32>(watchers_.size() - 1);
  }

  // Takes an edge that reads nothing, if it can be taken.
  std::optional<Situation> pass(Situation situation, const Draft::Edge& edge) {
    situation.state = edge.target;
    if (edge.kind == Draft::Edge::Kind::assertion) {
      for (u32 side = 0; side < syntax::kSides; ++side) {
        const auto assertion = static_cast<syntax::Assertion>(edge.value);
        if (!holds(assertion, situation.before, static_cast<Side>(side)))
          situation.after &= ~(1U << side);
      }
    } else if (edge.kind == Draft::Edge::Kind::look) {
      const Draft::Look& look = draft_.looks[edge.value];
      const u32 watcher = watcher_for(edge.value, situation.before);
      if (look.behind) {
        const Dfa::State state = situation.watches.lower_bound({watcher, Dfa::kNone})->second;
        if (watchers_[watcher].dfa.accepts_in(state) == look.negated) return std::nullopt;
      } else {
        situation.watches.emplace(watcher, 0);
      }
    }
    if (situation.after == 0) return std::nullopt;
    return situation;
  }

  [[nodiscard]] std::optional<Situation> read(const Situation& from, u32 column, u32 target) const {
    Situation to{target, syntax::kSideOf[examples_[column]]};
    if ((from.after & bit_of(to.before)) == 0) to.after = 0;
    if (to.before == Side::newline) {
      // Whether it was the last byte shows only after it.
      to.after &= ~bit_of(Side::edge);
      if ((from.after & bit_of(Side::last_newline)) != 0) to.after |= bit_of(Side::edge);
    }
    if (to.after == 0) return std::nullopt;
    for (const auto& [number, state] : from.watches) {
      const Watcher& watcher = watchers_[number];
      const Dfa::State next = watcher.dfa.step(state, column);
      if (watcher.look->behind || (next != Dfa::kNone && next != watcher.certain)) {
        to.watches.emplace(number, next);
      } else if ((next != Dfa::kNone) == watcher.look->negated) {
        return std::nullopt;
      }
    }
    return to;
  }

  [[nodiscard]] bool may_end(const Situation& situation) const {
    return (situation.after & bit_of(Side::edge)) != 0 &&
           std::ranges::all_of(situation.watches, [&](const auto& watch) {
             const Watcher& watcher = watchers_[watch.first];
             return watcher.look->behind ||
                    watcher.dfa.accepts_in(watch.second) != watcher.look->negated;
           });
  }

  const Draft& draft_;
  u32 max_states_;
  Alphabet alphabet_;
  std::vector<u8> examples_;  // a byte of each column
  std::vector<Watcher> watchers_;
  std::map<std::pair<u32, Side>, u32> watcher_numbers_;  // by look, and the side before it
};

}  // namespace

Graph graph_from(const Pattern& pattern, u32 max_states) {
  if (has(pattern.flags, Flags::combination) || pattern.min_offset != 0 ||
      pattern.min_length != 0 || pattern.max_offset != Pattern().max_offset) {
    throw PatternError("an automaton takes no combination, and no bounds on offset or length", 0,
                       PatternError::Kind::unsupported);
  }
  if (pattern.edit_distance != 0 || pattern.hamming_distance != 0) {
    throw PatternError("an automaton takes no distance; give it to a recognizer, as bits:errors=1",
                       0, PatternError::Kind::unsupported);
  }
  syntax::Forest forest;
  const syntax::Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
  const Draft draft = draft_of(forest.trees(), root);
  return GraphResolver(draft, max_states).whole();
}

}  // namespace statelane::automata
