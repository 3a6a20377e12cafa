// An NFA over whole symbols: bytes, characters, or the columns of a graph's alphabet. An error
// costs one symbol, so the simulations that allow errors run on this, and not on a program of
// bytes.
//
// Invariant: a state that consumes a symbol leads to the next state, so a set of them moves with
// one shift. The numbering depends only on the source: streams store it.
#pragma once

#include <limits>
#include <vector>

#include "automata/graph.h"
#include "automata/nfa.h"

namespace statelane::simulate {

struct SymbolNfa {
  static constexpr u32 kNothing = std::numeric_limits<u32>::max();

  // A set of symbols.
  struct Label {
    ByteSet low;                            // those below 256
    std::vector<syntax::CodeRange> ranges;  // at least all the others

    [[nodiscard]] bool has(u32 symbol) const noexcept;
  };

  struct State {
    u32 label = kNothing;     // of the symbols that it consumes
    u32 question = kNothing;  // its empty moves are open only where questions.states[this] holds
    // An inserted symbol may be skipped here. That is only next to a symbol of the pattern, so
    // that nothing is inserted before a leading `^` or after a trailing `$`.
    bool skips = false;
    bool accepts = false;

    [[nodiscard]] bool consumes() const noexcept { return label != kNothing; }
  };

  std::vector<State> states;  // 0 is the start, and the last consumes nothing
  std::vector<Label> labels;
  std::vector<u32> first_move;  // for each state, and one more
  std::vector<u32> moves;       // the targets of empty moves
  automata::Nfa questions;      // assertions and look-around, which are always exact

  [[nodiscard]] u32 size() const noexcept { return static_cast<u32>(states.size()); }
  [[nodiscard]] std::span<const u32> moves_of(u32 state) const noexcept {
    return {moves.data() + first_move[state], moves.data() + first_move[state + 1]};
  }
  [[nodiscard]] bool takes(u32 state, u32 symbol) const noexcept {
    if (!states[state].consumes()) return false;
    const Label& label = labels[states[state].label];
    return symbol < 256 ? label.low.has(static_cast<u8>(symbol)) : label.has(symbol);
  }
  [[nodiscard]] std::size_t memory() const noexcept;
};

// Takes a tree as build_nfa() does. With `characters`, the symbols are code points, else bytes.
[[nodiscard]] SymbolNfa symbol_nfa_of(const syntax::Trees& trees, const syntax::Node& root,
                                      bool characters);
[[nodiscard]] SymbolNfa symbol_nfa_of(const automata::Graph& graph);

// Calls `visit` with each symbol of a text node.
template <class Visit>
void for_each_symbol(Bytes text, bool characters, Visit visit) {
  for (std::size_t at = 0; at < text.size();) {
    const utf8::Character found = characters ? utf8::decode(text, at) : utf8::Character{};
    visit(found.size != 0 ? found.code : u32{text[at]});
    at += std::max(found.size, 1U);
  }
}

}  // namespace statelane::simulate
