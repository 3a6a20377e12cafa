#include "scan/sets/step_tree.h"

#include "automata/nfa.h"
#include "syntax/facts.h"

namespace statelane::scan {
namespace {

using syntax::Kind;
using syntax::Node;

class StepBuilder {
 public:
  StepBuilder(const syntax::Trees& trees, StepTree& tree) : trees_(trees), tree_(tree) {}

  void add(u32 index, u32 parent) {
    const Node& node = node_at(index);
    Step& step = tree_.steps[index];
    step.parent = parent;
    step.mode = node.mode;
    tree_.states[index] = automata::count_states(trees_, node);
    const bool repeats = node.kind == Kind::repeat;
    step.min = repeats ? node.count : 1;
    step.max = repeats ? node.max : 1;
    const Node& atom = repeats ? trees_.child(node) : node;
    if (atom.kind == Kind::byte_class) return make_run(trees_.sets[atom.first], step);
    if (atom.kind == Kind::char_class) return make_characters(atom, step);
    if (node.kind == Kind::text) return make_text(node, step);
    step.op = op_of(node.kind);
    step.count = static_cast<u32>(trees_.children(node).size());
    if (step.count == 0) return;
    step.first = node.first - tree_.first_node;
    for (u32 i = 0; i < step.count; ++i) add(step.first + i, index);
    if (step.op == Step::Op::choice || step.op == Step::Op::loop) add_guards(step);
  }

  // `next` has the bytes that what follows the step can begin with. Returns those that the step
  // and what follows can.
  ByteSet mark_narrow(u32 index, bool backward, const ByteSet& next) {
    Step& step = tree_.steps[index];
    ByteSet own;
    const bool empty = syntax::add_edge_bytes(trees_, node_at(index), backward, own);
    const bool has_children = step.op >= Step::Op::sequence;
    bool narrow = step.min == step.max || (own & next).empty();
    ByteSet after = step.op == Step::Op::look ? ByteSet::all() : next;
    if (step.op == Step::Op::loop && step.max > 1) after |= own;
    // A look runs its own way.
    const bool inward = step.op == Step::Op::look ? (step.mode & syntax::kBehind) != 0 : backward;
    for (u32 i = 0; has_children && i < step.count; ++i) {
      if (step.op == Step::Op::look && backward) break;
      const u32 child = step.first + (inward ? i : step.count - 1 - i);
      const ByteSet first = mark_narrow(child, inward, after);
      if (step.op == Step::Op::sequence) after = first;
      narrow = narrow && tree_.steps[child].narrow[inward];
    }
    step.narrow[backward] =
        step.op == Step::Op::look || (narrow && step.op != Step::Op::characters);
    return empty ? own | next : own;
  }

 private:
  [[nodiscard]] const Node& node_at(u32 index) const {
    return trees_.nodes[tree_.first_node + index];
  }

  static Step::Op op_of(Kind kind) {
    switch (kind) {
      case Kind::assertion:
        return Step::Op::assertion;
      case Kind::choice:
        return Step::Op::choice;
      case Kind::repeat:
        return Step::Op::loop;
      case Kind::look:
        return Step::Op::look;
      default:
        return Step::Op::sequence;
    }
  }

  static void make_run(const ByteSet& set, Step& step) {
    step.op = Step::Op::run;
    step.test = ClassTest::of(set);
    step.everything = set.full();
  }

  void make_characters(const Node& atom, Step& step) const {
    step.op = Step::Op::characters;
    tree_.has_characters = true;
    step.first = atom.first;
    step.count = atom.count;
    step.test = ClassTest::of(syntax::ascii_part(trees_.ranges_of(atom)));
  }

  void make_text(const Node& node, Step& step) const {
    step.op = Step::Op::text;
    step.first = node.first;
    step.count = node.count;
    Step::Head head{};
    for (u32 i = 0; i < std::min(node.count, 16U); ++i) {
      const u8 byte = trees_.text_of(node)[i];
      const u64 care = node.mode == syntax::kCaseless && is_letter(byte) ? 0xDF : 0xFF;
      head.bytes[i / 8] |= u64{byte} << (i % 8 * 8);
      head.care[i / 8] |= care << (i % 8 * 8);
    }
    step.head = head;
  }

  void add_guards(Step& step) {
    step.guards = static_cast<u32>(tree_.guards.size());
    tree_.guards.resize(step.guards + (step.count + 15) / 16 * 2);
    for (u32 i = 0; i < 2 * step.count; ++i) {
      Guard& guard = tree_.guards[step.guards + i / 32 * 2 + i % 2];
      const auto bit = static_cast<u16>(1U << (i / 2 % 16));
      ByteSet bytes;
      const bool empty =
          syntax::add_edge_bytes(trees_, node_at(step.first + i / 2), i % 2 != 0, bytes);
      const NibbleSets nibbles = NibbleSets::of(empty ? ByteSet::all() : bytes);
      for (unsigned value = 0; value < 16; ++value) {
        guard.by_low_nibble[value] |= ((nibbles.low >> value) & 1) * bit;
        guard.by_high_nibble[value] |= ((nibbles.high >> value) & 1) * bit;
      }
    }
  }

  const syntax::Trees& trees_;
  StepTree& tree_;
};

}  // namespace

StepTree::StepTree(Image image, u32 rule)
    : first_node(image.first_node(rule)),
      steps(image.rules()[rule].root + 1 - first_node),
      states(steps.size()) {
  const syntax::Trees trees = image.trees();
  const auto last = static_cast<u32>(steps.size() - 1);
  StepBuilder builder(trees, *this);
  builder.add(last, kNone);
  for (const bool backward : {false, true}) builder.mark_narrow(last, backward, ByteSet::all());
}

}  // namespace statelane::scan
