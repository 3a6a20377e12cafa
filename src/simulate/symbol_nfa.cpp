#include "simulate/symbol_nfa.h"

#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "syntax/facts.h"

namespace statelane::simulate {
namespace {

using syntax::CodeRange;

// States are added in order, and their empty moves in any.
class SymbolNfaBuilder {
 public:
  [[nodiscard]] u32 here() const noexcept { return nfa.size(); }

  u32 add(SymbolNfa::State state = {}) {
    nfa.states.push_back(state);
    return here() - 1;
  }

  void link(u32 from, u32 to) { links_.emplace_back(from, to); }

  u32 label_of(const ByteSet& set) {
    const auto [found, fresh] = byte_labels_.try_emplace(set, nfa.labels.size());
    if (fresh) nfa.labels.push_back({set, {}});
    return found->second;
  }

  u32 label_of(std::span<const CodeRange> ranges) {
    const std::vector<CodeRange> key(ranges.begin(), ranges.end());
    const auto [found, fresh] = range_labels_.try_emplace(key, nfa.labels.size());
    if (!fresh) return found->second;
    ByteSet low;
    for (const CodeRange& range : ranges) {
      if (range.first < 256) low.add(range.first, std::min(range.last, 255U));
    }
    nfa.labels.push_back({low, key});
    return found->second;
  }

  SymbolNfa finish() {
    nfa.first_move.assign(nfa.size() + 1, 0);
    for (const auto& [from, to] : links_) ++nfa.first_move[from];
    std::partial_sum(nfa.first_move.begin(), nfa.first_move.end(), nfa.first_move.begin());
    nfa.moves.resize(links_.size());
    for (const auto& [from, to] : links_) nfa.moves[--nfa.first_move[from]] = to;
    return std::move(nfa);
  }

  SymbolNfa nfa;

 private:
  std::vector<std::pair<u32, u32>> links_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> byte_labels_;
  std::map<std::vector<CodeRange>, u32> range_labels_;
};

class TreeTranslator {
 public:
  TreeTranslator(const syntax::Trees& trees, bool characters)
      : trees_(trees), characters_(characters) {}

  SymbolNfa translate(const syntax::Node& root) {
    add(root);
    emit({.accepts = true});
    return builder_.finish();
  }

 private:
  [[nodiscard]] bool follows_symbol() const {
    return builder_.here() != 0 && builder_.nfa.states.back().consumes();
  }

  u32 emit(SymbolNfa::State state) {
    state.skips = state.consumes() || follows_symbol();
    return builder_.add(state);
  }

  u32 emit_passage(u32 question = SymbolNfa::kNothing) {
    const u32 state = emit({.question = question});
    builder_.link(state, state + 1);
    return state;
  }

  // The next state, as a target of empty moves. They must not gain it the right to skip.
  u32 landing() {
    if (follows_symbol()) emit_passage();
    return builder_.here();
  }

  void add(const syntax::Node& node) {
    switch (node.kind) {
      case syntax::Kind::text:
        return for_each_symbol(trees_.text_of(node), characters_, [&](u32 symbol) {
          const CodeRange only{symbol, symbol};
          emit({.label = symbol < 256 ? builder_.label_of(syntax::spellings(node, symbol))
                                      : builder_.label_of({&only, 1})});
        });
      case syntax::Kind::byte_class:
        emit({.label = builder_.label_of(trees_.sets[node.first])});
        return;
      case syntax::Kind::char_class:
        emit({.label = number_of(node)});
        return;
      case syntax::Kind::assertion:
      case syntax::Kind::look:
        emit_passage(number_of(node));
        return;
      case syntax::Kind::choice:
        return add_choice(node);
      case syntax::Kind::repeat:
        return add_repeat(node);
      default:
        for (const syntax::Node& child : trees_.children(node)) add(child);
    }
  }

  // Of a class's label, or of a question. All rounds of a repeat share it.
  u32 number_of(const syntax::Node& node) {
    const auto [found, fresh] = numbers_.try_emplace(&node);
    if (!fresh) return found->second;
    if (node.kind == syntax::Kind::char_class) {
      return found->second = builder_.label_of(trees_.ranges_of(node));
    }
    automata::Nfa alone = automata::build_nfa(trees_, node);
    automata::Nfa& questions = builder_.nfa.questions;
    questions.states.push_back(alone.states.front());
    if (node.kind == syntax::Kind::look) {
      questions.states.back().value = static_cast<u32>(questions.looks.size());
      questions.looks.push_back(std::move(alone.looks.front()));
    }
    return found->second = static_cast<u32>(questions.states.size() - 1);
  }

  void add_choice(const syntax::Node& node) {
    const u32 fork = emit({});
    std::vector<u32> exits;
    for (const syntax::Node& branch : trees_.children(node)) {
      builder_.link(fork, builder_.here());
      add(branch);
      exits.push_back(emit({}));
    }
    for (const u32 exit : exits) builder_.link(exit, builder_.here());
  }

  void add_repeat(const syntax::Node& node) {
    const syntax::Node& body = trees_.child(node);
    const bool endless = node.max == syntax::kUnbounded;
    for (u32 round = 0; round < node.count; ++round) add(body);
    if (endless) landing();
    std::vector<u32> forks;
    for (u32 left = endless ? 1 : node.max - node.count; left > 0; --left) {
      forks.push_back(emit_passage());
      add(body);
    }
    if (endless) builder_.link(emit({}), forks.front());
    for (const u32 fork : forks) builder_.link(fork, landing());
  }

  const syntax::Trees& trees_;
  bool characters_;
  SymbolNfaBuilder builder_;
  std::unordered_map<const syntax::Node*, u32> numbers_;
};

}  // namespace

bool SymbolNfa::Label::has(u32 symbol) const noexcept { return syntax::contains(ranges, symbol); }

std::size_t SymbolNfa::memory() const noexcept {
  std::size_t bytes = memory_of(states, labels, first_move, moves) + questions.memory();
  for (const Label& label : labels) bytes += memory_of(label.ranges);
  return bytes;
}

SymbolNfa symbol_nfa_of(const syntax::Trees& trees, const syntax::Node& root, bool characters) {
  return TreeTranslator(trees, characters).translate(root);
}

// A state of the graph consumes by itself for one arc to its successor, so that a chain stays a
// chain. Each other arc gets two states after all those: one consumes, and one leads to the target.
SymbolNfa symbol_nfa_of(const automata::Graph& graph) {
  SymbolNfaBuilder builder;
  builder.add();
  for (const u32 state : graph.initial) builder.link(0, state + 1);
  for (const u8 final : graph.is_final) builder.add({.skips = true, .accepts = final != 0});
  for (u32 state = 0; state < graph.states(); ++state) {
    for (const automata::Graph::Arc& arc : graph.arcs_of(state)) {
      if (arc.is_empty()) {
        builder.link(state + 1, arc.target + 1);
        continue;
      }
      const CodeRange columns{arc.first, arc.last};
      const u32 label = builder.label_of({&columns, 1});
      if (arc.target == state + 1 && !builder.nfa.states[state + 1].consumes()) {
        builder.nfa.states[state + 1].label = label;
      } else {
        builder.link(state + 1, builder.add({.label = label}));
        builder.link(builder.add(), arc.target + 1);
      }
    }
  }
  return builder.finish();
}

}  // namespace statelane::simulate
