#include "scan/sweep/sweep.h"

#include <algorithm>

#include "syntax/facts.h"

namespace statelane::scan {
namespace {

using syntax::Kind;
using syntax::kUnbounded;
using syntax::Node;

class SweepBuilder {
 public:
  SweepBuilder(const syntax::Trees& trees, SweepClasses& classes, Sweep& sweep)
      : trees_(trees), classes_(classes), sweep_(sweep) {}

  void add(const Node& node) {
    const bool repeats = node.kind == Kind::repeat;
    const Node& atom = repeats ? trees_.child(node) : node;
    const u32 min = repeats ? node.count : 1;
    const u32 max = repeats ? node.max : 1;
    if (atom.kind == Kind::byte_class) return add_run(trees_.sets[atom.first], min, max);
    if (atom.kind == Kind::char_class) return add_outline(node, atom);
    if (node.kind == Kind::assertion)
      return sweep_.ops.push_back({Sweep::Op::Kind::assertion, node.mode});

    const std::size_t first = sweep_.ops.size();
    const Sweep::Op::Kind list =
        node.kind == Kind::choice ? Sweep::Op::Kind::choice : Sweep::Op::Kind::sequence;
    sweep_.ops.push_back({repeats ? Sweep::Op::Kind::loop : list, 0, min, max});
    if (node.kind == Kind::text) {
      for (const u8 byte : trees_.text_of(node)) add_run(syntax::spellings(node, byte), 1, 1);
    } else if (node.kind == Kind::look) {
      sweep_.exact = false;
    } else {
      for (const Node& child : trees_.children(node)) add(child);
    }
    sweep_.ops[first].size = static_cast<u32>(sweep_.ops.size() - first);
  }

 private:
  void add_run(const ByteSet& set, u32 min, u32 max) {
    sweep_.ops.push_back({Sweep::Op::Kind::run, classes_.number_of(set), min, max});
  }

  void add_outline(const Node& node, const Node& character) {
    const syntax::Facts facts = syntax::facts_of(trees_, node);
    add_run(syntax::facts_of(trees_, character).alphabet, static_cast<u32>(facts.min_width),
            static_cast<u32>(std::min<u64>(facts.max_width, kUnbounded)));
    sweep_.exact = false;
  }

  const syntax::Trees& trees_;
  SweepClasses& classes_;
  Sweep& sweep_;
};

}  // namespace

u32 SweepClasses::number_of(const ByteSet& set) {
  const auto [found, fresh] = numbers_.try_emplace(set, tests_.size());
  if (fresh) tests_.push_back(ClassTest::of(set));
  return found->second;
}

Sweep::Sweep(const syntax::Trees& trees, const Node& root, u32 rule_index, SweepClasses& classes)
    : rule(rule_index) {
  for (const ByteSet& side :
       {kWordBytes, ByteSet::of('\n'), ByteSet::of('\r'), ByteSet::range(0x80, 0xBF)}) {
    static_cast<void>(classes.number_of(side));
  }
  SweepBuilder(trees, classes, *this).add(root);
  const syntax::Facts facts = syntax::facts_of(trees, root);
  usual_passes = 4 + static_cast<u32>(std::min(passes(trees, root), 1e4F));
  min_width = facts.min_width;
  max_width = facts.max_width;
  alphabet = ClassTest::of(facts.alphabet);
}

// A row of steps mostly runs out of offsets early, so each counts for less than the one before.
float Sweep::passes(const syntax::Trees& trees, const Node& node) {
  constexpr float kFading = 0.95F;
  constexpr float kClass = 2;
  constexpr float kStar = 2;
  float sum = 0;
  float weight = 1;
  switch (node.kind) {
    case Kind::text:
      return (1 + kClass) * static_cast<float>(std::min(node.count, 5U));
    case Kind::repeat: {
      const Node& body = trees.child(node);
      const bool endless = node.max == kUnbounded;
      if (body.kind == Kind::byte_class || body.kind == Kind::char_class) {
        return kClass + 2 * static_cast<float>(std::bit_width(node.count)) +
               (endless ? kStar : 2 * static_cast<float>(std::bit_width(node.max - node.count)));
      }
      const u32 rounds = std::min(node.count, 6U) + std::min(node.max - node.count, 4U);
      return (passes(trees, body) * 0.7F + 1) * static_cast<float>(rounds);
    }
    case Kind::sequence:
    case Kind::choice:
      for (const Node& child : trees.children(node)) {
        sum += weight * passes(trees, child);
        if (node.kind == Kind::sequence) weight *= kFading;
      }
      return sum + (node.kind == Kind::choice ? static_cast<float>(node.count) : 0);
    default:
      return 1 + kClass;
  }
}

}  // namespace statelane::scan
