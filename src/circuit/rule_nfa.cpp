// As in Sidhu and Prasanna's circuit, each part of a pattern takes the signal of the state before
// it and gives the signal of the state after it. So `ab|c` is either(byte(byte(s, a), b), byte(s,
// c)).
//
// A part's empty matches are kept apart, as a condition on the offset. A loop then feeds back only
// what has consumed a byte, and `(a*)*` makes no cycle of gates. That, and keeping `x{0,500}` as
// one counted state, is why the tree is read here and not through automata/thompson.h.

#include "circuit/rule_nfa.h"

#include <fmt/core.h>

#include <map>

#include "automata/thompson.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::circuit {
namespace {

using syntax::Node;

[[noreturn]] void refuse(const std::string& cause) {
  throw PatternError(cause, 0, PatternError::Kind::unsupported);
}

struct Flow {
  u32 consumed = Automaton::kNever;  // after a match of one byte or more
  u32 empty = Automaton::kNever;     // where the empty string matches
};

class TreeReader {
 public:
  TreeReader(const syntax::Trees& trees, Automaton& nfa) : trees_(trees), nfa_(nfa) {}

  Flow add(const Node& node, u32 from) {
    switch (node.kind) {
      case syntax::Kind::text:
        for (const u8 byte : trees_.text_of(node)) from = read(from, syntax::spellings(node, byte));
        return {from};
      case syntax::Kind::byte_class:
        return {read(from, trees_.sets[node.first])};
      case syntax::Kind::char_class:
        return {add_character(node, from)};
      case syntax::Kind::assertion:
      case syntax::Kind::look:
        return {.empty = condition(node)};
      case syntax::Kind::choice:
        return add_choice(node, from);
      case syntax::Kind::repeat:
        return add_repeat(node, from);
      case syntax::Kind::atomic:
        refuse("a circuit cannot hold an atomic group or possessive quantifier, which backtracks");
      case syntax::Kind::backreference:
        refuse("a circuit cannot hold a back-reference, since it keeps no text");
      case syntax::Kind::grapheme:
        refuse("a circuit cannot hold \\X, which backtracks");
      default:
        Flow flow = kNothingYet;
        for (const Node& child : trees_.children(node)) {
          flow = then(flow, add(child, after(flow, from)));
        }
        return flow;
    }
  }

 private:
  static constexpr Flow kNothingYet{.empty = Automaton::kAlways};

  u32 read(u32 from, const ByteSet& set) { return nfa_.consume(State::Kind::byte, from, set); }

  u32 after(const Flow& flow, u32 from) {
    return nfa_.either(flow.consumed, nfa_.both(from, flow.empty));
  }

  Flow then(const Flow& first, const Flow& second) {
    return {after(second, first.consumed), nfa_.both(first.empty, second.empty)};
  }

  Flow add_choice(const Node& node, u32 from) {
    Flow flow;
    for (const Node& child : trees_.children(node)) {
      const Flow branch = add(child, from);
      flow = {nfa_.either(flow.consumed, branch.consumed), nfa_.either(flow.empty, branch.empty)};
    }
    return flow;
  }

  Flow add_repeat(const Node& node, u32 from) {
    const Node& body = trees_.child(node);
    const bool endless = node.max == syntax::kUnbounded;
    // The loop stands for the last round that is required.
    const u32 rounds = endless && node.count > 0 ? node.count - 1 : node.count;
    Flow flow = kNothingYet;
    for (u32 round = 0; round < rounds; ++round) flow = then(flow, add(body, after(flow, from)));
    if (node.max == node.count) return flow;
    const u32 start = after(flow, from);
    Flow rest = endless ? add_loop(body, start) : add_up_to(body, start, node.max - node.count);
    if (rounds == node.count) rest.empty = Automaton::kAlways;
    return then(flow, rest);
  }

  Flow add_loop(const Node& body, u32 from) {
    if (const auto set = one_byte(body)) return {nfa_.consume(State::Kind::loop, from, *set)};
    const u32 feedback = nfa_.open_feedback();
    const Flow flow = add(body, nfa_.either(from, feedback));
    nfa_.close_feedback(feedback, flow.consumed);
    return flow;
  }

  Flow add_up_to(const Node& body, u32 from, u32 rounds) {
    if (const auto set = one_byte(body); set && rounds > 1) {
      return {nfa_.consume(State::Kind::up_to, from, *set, rounds)};
    }
    Flow flow;
    for (u32 round = 0; round < rounds; ++round) {
      from = add(body, from).consumed;
      flow.consumed = nfa_.either(flow.consumed, from);
    }
    return flow;
  }

  // The bytes that it matches, if each match is one byte.
  [[nodiscard]] std::optional<ByteSet> one_byte(const Node& node) const {
    if (node.kind == syntax::Kind::byte_class) return trees_.sets[node.first];
    if (node.kind == syntax::Kind::text && node.count == 1) {
      return syntax::spellings(node, trees_.text_of(node).front());
    }
    if (node.kind != syntax::Kind::group && node.kind != syntax::Kind::choice) return std::nullopt;
    ByteSet all;
    for (const Node& child : trees_.children(node)) {
      const auto set = one_byte(child);
      if (!set) return std::nullopt;
      all |= *set;
    }
    return all;
  }

  // Copies the class's UTF-8 automaton. Its inner arcs lead to lower states, so one pass does.
  u32 add_character(const Node& node, u32 from) {
    const auto [found, fresh] = characters_.try_emplace(node.first);
    if (fresh) found->second = automata::thompson_graph(trees_, node);
    const automata::ThompsonGraph& spelled = found->second;
    std::vector<u32> reached(spelled.graph.states(), Automaton::kNever);
    const auto leave = [&](std::size_t state, u32 active) {
      for (const automata::Graph::Arc& arc : spelled.graph.arcs_of(state)) {
        const u32 target = read(active, spelled.bytes_of(arc));
        reached[arc.target] = nfa_.either(reached[arc.target], target);
      }
    };
    leave(spelled.whole.start, from);
    for (std::size_t state = reached.size(); state-- > 0;) leave(state, reached[state]);
    return reached[spelled.whole.accept];
  }

  u32 condition(const Node& node) {
    if (node.kind == syntax::Kind::assertion) {
      return nfa_.add({.kind = State::Kind::assertion, .label = node.mode});
    }
    const Node& body = trees_.child(node);
    const u32 found = (node.mode & syntax::kBehind) != 0
                          ? after(add(body, Automaton::kAlways), Automaton::kAlways)
                          : look_ahead(body);
    return (node.mode & syntax::kNegated) != 0 ? nfa_.negation(found) : found;
  }

  u32 look_ahead(const Node& node) {
    if (const auto set = one_byte(node)) {
      return nfa_.add({.kind = State::Kind::peek, .label = nfa_.number_of(*set)});
    }
    if (syntax::facts_of(trees_, node).max_width == 0) return add(node, Automaton::kNever).empty;
    if (node.kind != syntax::Kind::group && node.kind != syntax::Kind::choice) {
      refuse("a circuit looks ahead by one byte at most");
    }
    u32 found = Automaton::kNever;
    for (const Node& child : trees_.children(node)) found = nfa_.either(found, look_ahead(child));
    return found;
  }

  const syntax::Trees& trees_;
  Automaton& nfa_;
  std::map<u32, automata::ThompsonGraph> characters_;  // by the class's first range
};

u64 characters_in(const syntax::Trees& trees, const Node& node) {
  if (node.kind == syntax::Kind::text) return node.count;
  u64 count = node.kind == syntax::Kind::byte_class || node.kind == syntax::Kind::char_class;
  for (const Node& child : trees.children(node)) count += characters_in(trees, child);
  return count;
}

// Active from that offset on.
u32 from_offset(u64 offset, Automaton& nfa) {
  u32 state = Automaton::kAlways;
  for (u64 i = 0; i < offset; ++i) state = nfa.consume(State::Kind::byte, state, ByteSet::all());
  return state;
}

u32 within_bounds(u32 state, const Pattern& pattern, Automaton& nfa) {
  const bool has_max = pattern.max_offset != Pattern().max_offset;
  if (pattern.min_offset > kMaxOffsetBound || (has_max && pattern.max_offset > kMaxOffsetBound)) {
    refuse(fmt::format("in a circuit, a bound on the offset is at most {}", kMaxOffsetBound));
  }
  state = nfa.both(state, from_offset(pattern.min_offset, nfa));
  return has_max ? nfa.both(state, nfa.negation(from_offset(pattern.max_offset + 1, nfa))) : state;
}

// Returns its accepting state.
u32 add_pattern(const Pattern& pattern, RuleNfa& rules) {
  if (has(pattern.flags, Flags::combination)) refuse("a circuit takes no combination of rules");
  if (pattern.edit_distance != 0 || pattern.hamming_distance != 0) {
    refuse("a circuit cannot match with errors");
  }
  syntax::Forest forest;
  const Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
  const syntax::Trees trees = forest.trees();
  const syntax::Facts facts = syntax::facts_of(trees, root);
  if (facts.states > kMaxRuleStates) {
    refuse(fmt::format("its repeats multiply out to more than {} states", kMaxRuleStates));
  }
  const Flow flow = TreeReader(trees, rules.automaton).add(root, Automaton::kAlways);
  if (flow.empty != Automaton::kNever) {
    refuse("it can match the empty string, and a circuit reports a match with its last byte");
  }
  if (pattern.min_length > facts.min_width) {
    refuse("a circuit cannot bound a match's length, since it keeps no starts");
  }
  const u32 state = within_bounds(flow.consumed, pattern, rules.automaton);
  rules.characters += characters_in(trees, root);
  return state;
}

u32 only_first(u32 state, Automaton& nfa) {
  return nfa.both(state, nfa.negation(nfa.consume(State::Kind::loop, state, ByteSet::all())));
}

}  // namespace

RuleNfa rule_nfa(const std::vector<Pattern>& patterns,
                 const std::function<void(const PatternError&)>& on_error) {
  RuleNfa rules;
  std::vector<u32>& accepting = rules.automaton.accepting;
  std::map<u32, std::size_t> output_of;
  std::vector<bool> first_only;
  for (u32 index = 0; index < patterns.size(); ++index) {
    const Pattern& pattern = patterns[index];
    if (has(pattern.flags, Flags::quiet)) continue;
    try {
      const u32 state = add_pattern(pattern, rules);
      const u32 id = pattern.id.value_or(index);
      const auto [found, fresh] = output_of.try_emplace(id, accepting.size());
      if (fresh) {
        rules.outputs.push_back({id, pattern.name.empty() ? pattern.text : pattern.name});
        accepting.push_back(Automaton::kNever);
        first_only.push_back(has(pattern.flags, Flags::first_only));
      } else if (first_only[found->second] != has(pattern.flags, Flags::first_only)) {
        throw PatternError("patterns that share an id must agree on first_only", 0);
      }
      accepting[found->second] = rules.automaton.either(accepting[found->second], state);
    } catch (const PatternError& error) {
      if (!on_error) throw PatternError(error.what(), error.position(), error.kind(), index);
      on_error({error.what(), error.position(), error.kind(), index});
    }
  }
  if (accepting.empty()) throw Error("no rule is left that reports a match");
  for (std::size_t output = 0; output < accepting.size(); ++output) {
    if (first_only[output]) accepting[output] = only_first(accepting[output], rules.automaton);
  }
  return rules;
}

void check_pattern(const Pattern& pattern) {
  RuleNfa alone;
  try {
    add_pattern(pattern, alone);
  } catch (const PatternError&) {
    throw;
  } catch (const Error&) {
    refuse(fmt::format("its NFA would pass {} states", kMaxStates));
  }
}

}  // namespace statelane::circuit
