// A nondeterministic automaton as a program, after Thompson. A state that consumes a byte always
// leads to the next state, so a whole set of them moves with one shift.
//
// The numbering depends only on the tree: streams store it.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "syntax/tree.h"

namespace statelane::automata {

struct Nfa {
  enum class Op : u8 {
    byte,       // consumes a byte of sets[value]
    run,        // the same, or leaves for `target`, the first state past its run of such states
    fork,       // goes on, and to `target`
    jump,       // goes to `target`
    assertion,  // goes on if the Assertion `value` holds
    character,  // goes on if the character before the offset is in characters[value]
    look,       // goes on if looks[value] holds
    accept,
  };

  struct State {
    Op op = Op::accept;
    u32 value = 0;
    u32 target = 0;
  };

  struct Look;

  std::vector<State> states;  // 0 is the start
  std::vector<ByteSet> sets;
  std::vector<std::vector<syntax::CodeRange>> characters;
  std::vector<Look> looks;
  bool has_assertions = false;

  [[nodiscard]] std::size_t memory() const noexcept;
};

struct Nfa::Look {
  Nfa body;  // reversed if it looks behind
  bool behind = false;
  bool negated = false;
  // Of a look-ahead that may run far. One pass with it from the end of the input answers for every
  // offset.
  std::optional<Nfa> reversed;
};

// Takes a tree without group, atomic, backreference, keep and grapheme nodes.
[[nodiscard]] Nfa build_nfa(const syntax::Trees& trees, const syntax::Node& root,
                            bool reversed = false);

// The states that build_nfa() gives a node, without the accepting one. A node's states are
// neighbours, and a sequence has those of its children in their order.
[[nodiscard]] u32 count_states(const syntax::Trees& trees, const syntax::Node& node);

// Bytes that no state and no assertion of an NFA tells apart.
struct ByteClasses {
  explicit ByteClasses(const Nfa& nfa);

  std::array<u8, 256> class_of{};
  std::vector<u8> examples;  // one byte of each class
};

}  // namespace statelane::automata
