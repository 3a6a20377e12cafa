// Removes assertions and look-around from a Thompson graph. A state of the result is a state of
// that graph together with what is known of the text behind it, and what is required of the text
// ahead.
//
// In `a\b.`, the state after `a` knows that a word byte came last. Passing `\b` then requires that
// the next byte is not a word byte, so the arc for `.` keeps only the other bytes. A look-ahead
// starts a small DFA that runs beside the match, and a look-behind consults a DFA that has run
// since the start.

#include "automata/pattern_graph.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "automata/list_numbers.h"
#include "automata/minimise.h"
#include "automata/subsets.h"
#include "automata/thompson.h"
#include "syntax/parser.h"

namespace statelane::automata {
namespace {

using syntax::Side;
using TestKind = ThompsonGraph::Test::Kind;

constexpr u32 bit_of(Side side) { return 1U << static_cast<u32>(side); }
constexpr u32 kAnySide = (1U << syntax::kSides) - 1;

struct Situation {
  u32 state = 0;
  Side before = Side::edge;
  u32 after = kAnySide;
  std::set<std::pair<u32, Dfa::State>> look_states;  // each a LookDfa and its state
};

class GraphResolver {
 public:
  GraphResolver(const ThompsonGraph& source, u32 max_states)
      : source_(source), max_states_(max_states) {
    std::array<u32, 256> class_of{};
    const auto split = [&](auto kind_of) {
      std::map<std::pair<u32, u32>, u32> numbers;
      for (u32 byte = 0; byte < 256; ++byte) {
        const std::pair key(class_of[byte], static_cast<u32>(kind_of(static_cast<u8>(byte))));
        class_of[byte] = numbers.try_emplace(key, numbers.size()).first->second;
      }
    };
    for (const ByteSet& set : source.sets.sets()) split([&](u8 byte) { return set.has(byte); });
    if (source.whole.has_assertions) split([](u8 byte) { return syntax::kSideOf[byte]; });
    alphabet_ = Alphabet::of_classes(class_of);
    examples_.resize(alphabet_.columns);
    for (u32 byte = 0; byte < 256; ++byte) examples_[class_of[byte]] = static_cast<u8>(byte);
  }

  Graph whole() {
    Situation start{source_.whole.start};
    for (u32 look = 0; look < source_.looks.size(); ++look) {
      if (source_.looks[look].behind) start.look_states.emplace(look_dfa_for(look, Side::edge), 0);
    }
    return resolve(source_.whole, start);
  }

 private:
  struct LookDfa {
    const ThompsonGraph::Look* look;
    Dfa dfa;
    Dfa::State certain;  // the state that accepts whatever follows, or the number of states
  };

  Graph resolve(const ThompsonGraph::Part& part, const Situation& start) {
    ListNumbers<u32> situations;
    std::vector<u32> key;
    const auto number_of = [&](const Situation& situation) {
      // Without assertions the last byte does not matter, and would only duplicate states.
      key = {situation.state, part.has_assertions ? static_cast<u32>(situation.before) : 0,
             situation.after};
      for (const auto& [look_dfa, state] : situation.look_states) {
        key.insert(key.end(), {look_dfa, static_cast<u32>(state)});
      }
      return situations.number_of(key);
    };
    Graph graph{.alphabet = alphabet_, .initial = {number_of(start)}};
    while (graph.states() < situations.size()) {
      const Situation from = unpacked(situations[graph.states()]);
      for (const Graph::Arc& arc : source_.graph.arcs_of(from.state)) {
        if (arc.is_empty() || source_.tests[arc.first].kind != TestKind::bytes) {
          if (const auto to = pass(from, arc)) graph.arcs.push_back({.target = number_of(*to)});
          continue;
        }
        for (u32 column = 0; column < alphabet_.columns; ++column) {
          if (!source_.bytes_of(arc).has(examples_[column])) continue;
          if (const auto to = read(from, column, arc.target))
            graph.add_move(column, number_of(*to));
        }
      }
      graph.close_state(from.state == part.accept && may_end(from));
      if (situations.size() > kMaxPatternStates ||
          situations.items().size() > 16 * kMaxPatternStates) {
        throw TooManyStates(
            fmt::format("the NFA would pass the limit of {} states", kMaxPatternStates));
      }
    }
    return graph;
  }

  static Situation unpacked(std::span<const u32> key) {
    Situation situation{key[0], static_cast<Side>(key[1]), key[2]};
    for (std::size_t at = 3; at < key.size(); at += 2)
      situation.look_states.emplace(key[at], key[at + 1]);
    return situation;
  }

  u32 look_dfa_for(u32 number, Side before) {
    const ThompsonGraph::Look& look = source_.looks[number];
    const std::pair key(number, look.body.has_assertions ? before : Side::edge);
    if (const auto found = look_dfa_numbers_.find(key); found != look_dfa_numbers_.end()) {
      return found->second;
    }
    Dfa dfa = minimised(determinised(resolve(look.body, {look.body.start, before}), max_states_));
    Dfa::State certain = 0;
    while (static_cast<u32>(certain) < dfa.states() &&
           !(dfa.accepts_in(certain) &&
             std::ranges::count(dfa.row(certain), certain) == dfa.columns())) {
      ++certain;
    }
    look_dfas_.push_back({&look, std::move(dfa), certain});
    return look_dfa_numbers_[key] = static_cast<u32>(look_dfas_.size() - 1);
  }

  // Takes an arc that reads nothing, if it can be taken.
  std::optional<Situation> pass(Situation situation, const Graph::Arc& arc) {
    situation.state = arc.target;
    if (arc.is_empty()) return situation;
    const ThompsonGraph::Test& test = source_.tests[arc.first];
    if (test.kind == TestKind::assertion) {
      for (u32 side = 0; side < syntax::kSides; ++side) {
        const auto assertion = static_cast<syntax::Assertion>(test.value);
        if (!holds(assertion, situation.before, static_cast<Side>(side)))
          situation.after &= ~(1U << side);
      }
    } else {
      const ThompsonGraph::Look& look = source_.looks[test.value];
      const u32 look_dfa = look_dfa_for(test.value, situation.before);
      if (look.behind) {
        const Dfa::State state = situation.look_states.lower_bound({look_dfa, Dfa::kNone})->second;
        if (look_dfas_[look_dfa].dfa.accepts_in(state) == look.negated) return std::nullopt;
      } else {
        situation.look_states.emplace(look_dfa, 0);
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
    for (const auto& [number, state] : from.look_states) {
      const LookDfa& look_dfa = look_dfas_[number];
      const Dfa::State next = look_dfa.dfa.step(state, column);
      if (look_dfa.look->behind || (next != Dfa::kNone && next != look_dfa.certain)) {
        to.look_states.emplace(number, next);
      } else if ((next != Dfa::kNone) == look_dfa.look->negated) {
        return std::nullopt;
      }
    }
    return to;
  }

  [[nodiscard]] bool may_end(const Situation& situation) const {
    return (situation.after & bit_of(Side::edge)) != 0 &&
           std::ranges::all_of(situation.look_states, [&](const auto& entry) {
             const LookDfa& look_dfa = look_dfas_[entry.first];
             return look_dfa.look->behind ||
                    look_dfa.dfa.accepts_in(entry.second) != look_dfa.look->negated;
           });
  }

  const ThompsonGraph& source_;
  u32 max_states_;
  Alphabet alphabet_;
  std::vector<u8> examples_;  // a byte of each column
  std::vector<LookDfa> look_dfas_;
  std::map<std::pair<u32, Side>, u32> look_dfa_numbers_;  // by look, and the side before it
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
  return GraphResolver(thompson_graph(forest.trees(), root), max_states).whole();
}

}  // namespace statelane::automata
