#include "automata/nfa.h"

#include <unordered_map>

#include "syntax/facts.h"

namespace statelane::automata {
namespace {

using syntax::Kind;
using syntax::Node;
using Op = Nfa::Op;

class NfaBuilder {
 public:
  NfaBuilder(const syntax::Trees& trees, bool reversed) : trees_(trees), reversed_(reversed) {}

  Nfa build(const Node& root) {
    add(root);
    emit(Op::accept);
    return std::move(nfa_);
  }

 private:
  [[nodiscard]] u32 here() const { return static_cast<u32>(nfa_.states.size()); }

  u32 emit(Op op, u32 value = 0, u32 target = 0) {
    nfa_.states.push_back({op, value, target});
    return here() - 1;
  }

  void aim_here(u32 state) { nfa_.states[state].target = here(); }

  u32 set_number(const ByteSet& set) {
    const auto [found, fresh] = set_numbers_.try_emplace(set, nfa_.sets.size());
    if (fresh) nfa_.sets.push_back(set);
    return found->second;
  }

  void add_run(const ByteSet& set, u32 min, u32 max) {
    const u32 number = set_number(set);
    for (u32 i = 0; i < min; ++i) emit(Op::byte, number);
    const u32 exit = here() + (max - min);
    while (here() < exit) emit(Op::run, number, exit);
  }

  void add(const Node& node) {
    switch (node.kind) {
      case Kind::text:
        for (u32 i = 0; i < node.count; ++i) {
          add_run(syntax::spellings(node, trees_.text_of(node)[in_order(i, node.count)]), 1, 1);
        }
        return;
      case Kind::byte_class:
        return add_run(trees_.sets[node.first], 1, 1);
      case Kind::char_class:
        return add_character(node);
      case Kind::assertion:
        nfa_.has_assertions = true;
        emit(Op::assertion, node.mode);
        return;
      case Kind::choice:
        return add_choice(node);
      case Kind::repeat:
        return add_repeat(node);
      case Kind::look:
        return add_look(node);
      default:
        for (u32 i = 0; i < node.count; ++i) add(trees_.children(node)[in_order(i, node.count)]);
    }
  }

  [[nodiscard]] u32 in_order(u32 i, u32 count) const { return reversed_ ? count - 1 - i : i; }

  // Spelled out in bytes, \p{L} takes hundreds of states, and each round of a repeat as many
  // again. So the states follow only the shape of UTF-8, and one of them looks the character up.
  void add_character(const Node& node) {
    const auto ranges = trees_.ranges_of(node);
    const auto [found, fresh] = numbers_.try_emplace(&node, nfa_.characters.size());
    if (fresh) nfa_.characters.emplace_back(ranges.begin(), ranges.end());
    const u32 fork = emit(Op::fork);
    add_run(syntax::ascii_part(ranges), 1, 1);
    const u32 jump = emit(Op::jump);
    aim_here(fork);
    const u32 most = std::max(2U, utf8::size_of(ranges.back().last)) - 1;
    const ByteSet leads = ByteSet::range(0xC2, utf8::encode(ranges.back().last)[0]);
    if (reversed_) emit(Op::character, found->second);
    if (!reversed_) add_run(leads, 1, 1);
    add_run(ByteSet::range(0x80, 0xBF), 1, most);
    if (reversed_) add_run(leads, 1, 1);
    if (!reversed_) emit(Op::character, found->second);
    aim_here(jump);
  }

  void add_choice(const Node& node) {
    const auto branches = trees_.children(node);
    std::vector<u32> jumps;
    for (const Node& branch : branches.first(branches.size() - 1)) {
      const u32 fork = emit(Op::fork);
      add(branch);
      jumps.push_back(emit(Op::jump));
      aim_here(fork);
    }
    add(branches.back());
    for (const u32 jump : jumps) aim_here(jump);
  }

  void add_repeat(const Node& node) {
    const Node& body = trees_.child(node);
    const bool endless = node.max == syntax::kUnbounded;
    if (body.kind == Kind::byte_class && !endless) {
      return add_run(trees_.sets[body.first], node.count, node.max);
    }
    for (u32 round = 0; round < node.count; ++round) add(body);
    std::vector<u32> forks;
    for (u32 left = endless ? 1 : node.max - node.count; left > 0; --left) {
      forks.push_back(emit(Op::fork));
      add(body);
    }
    if (endless) emit(Op::jump, 0, forks.front());
    for (const u32 fork : forks) aim_here(fork);
  }

  void add_look(const Node& node) {
    const auto [found, fresh] = numbers_.try_emplace(&node, nfa_.looks.size());
    if (fresh) {
      const Node& body = trees_.child(node);
      const bool behind = (node.mode & syntax::kBehind) != 0;
      constexpr u64 kFar = 64;
      Nfa::Look look{build_nfa(trees_, body, behind), behind, (node.mode & syntax::kNegated) != 0};
      if (!behind && syntax::facts_of(trees_, body).max_width > kFar)
        look.reversed = build_nfa(trees_, body, true);
      nfa_.looks.push_back(std::move(look));
    }
    emit(Op::look, found->second);
  }

  const syntax::Trees& trees_;
  bool reversed_;
  Nfa nfa_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> set_numbers_;
  std::unordered_map<const Node*, u32> numbers_;  // of characters and looks
};

}  // namespace

std::size_t Nfa::memory() const noexcept {
  std::size_t bytes = memory_of(states, sets, characters, looks);
  for (const auto& ranges : characters) bytes += memory_of(ranges);
  for (const Look& look : looks)
    bytes += look.body.memory() + (look.reversed ? look.reversed->memory() : 0);
  return bytes;
}

Nfa build_nfa(const syntax::Trees& trees, const Node& root, bool reversed) {
  return NfaBuilder(trees, reversed).build(root);
}

u32 count_states(const syntax::Trees& trees, const Node& node) {
  if (node.kind == Kind::text) return node.count;
  if (node.kind == Kind::char_class)
    return 4 + std::max(2U, utf8::size_of(trees.ranges_of(node).back().last));
  if (node.kind != Kind::sequence && node.kind != Kind::choice && node.kind != Kind::repeat)
    return 1;
  u32 sum = 0;
  for (const Node& child : trees.children(node)) sum += count_states(trees, child);
  if (node.kind == Kind::sequence) return sum;
  if (node.kind == Kind::choice) return sum + 2 * (node.count - 1);
  if (node.max == syntax::kUnbounded) return node.count * sum + sum + 2;
  if (trees.child(node).kind == Kind::byte_class) return node.max;
  return node.count * sum + (node.max - node.count) * (sum + 1);
}

ByteClasses::ByteClasses(const Nfa& nfa) {
  std::vector<ByteSet> classes{ByteSet::all()};
  const auto split = [&classes](const ByteSet& by) {
    for (std::size_t i = classes.size(); i-- > 0;) {
      const ByteSet inside = classes[i] & by;
      if (inside.empty() || inside == classes[i]) continue;
      classes[i] &= ~by;
      classes.push_back(inside);
    }
  };
  for (const ByteSet& set : nfa.sets) split(set);
  if (nfa.has_assertions) {
    for (const ByteSet& side :
         {kWordBytes, ByteSet::of('\n'), ByteSet::of('\r'), ByteSet::range(0x80, 0xBF)}) {
      split(side);
    }
  }
  for (const ByteSet& members : classes) {
    members.for_each([this](u8 byte) { class_of[byte] = static_cast<u8>(examples.size()); });
    examples.push_back(members.front());
  }
}

}  // namespace statelane::automata
