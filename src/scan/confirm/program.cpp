#include "scan/confirm/program.h"

#include "syntax/facts.h"

namespace statelane::scan {
namespace {

using syntax::Kind;
using syntax::Node;
using Op = Step::Op;

class ProgramBuilder {
 public:
  ProgramBuilder(const syntax::Trees& trees, Program& program) : trees_(trees), program_(program) {}

  void add(u32 index, u32 parent) {
    const Node& node = node_at(index);
    Step& step = program_.steps[index];
    step.parent = parent;
    step.mode = node.mode;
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
    step.first = node.first - program_.first_node;
    for (u32 i = 0; i < step.count; ++i) add(step.first + i, index);
    if (step.op == Op::choice || step.op == Op::loop) add_guards(step);
    if (step.op == Op::sequence) mark_whole_runs(step);
  }

 private:
  [[nodiscard]] const Node& node_at(u32 index) const {
    return trees_.nodes[program_.first_node + index];
  }

  static Op op_of(Kind kind) {
    switch (kind) {
      case Kind::assertion:
        return Op::assertion;
      case Kind::choice:
        return Op::choice;
      case Kind::repeat:
        return Op::loop;
      case Kind::look:
        return Op::look;
      default:
        return Op::sequence;
    }
  }

  static void make_run(const ByteSet& set, Step& step) {
    step.op = Op::run;
    step.test = ClassTest::of(set);
    step.everything = set.full();
  }

  void make_characters(const Node& atom, Step& step) const {
    step.op = Op::characters;
    step.first = atom.first;
    step.count = atom.count;
    step.test = ClassTest::of(syntax::ascii_part(trees_.ranges_of(atom)));
  }

  void make_text(const Node& node, Step& step) const {
    step.op = Op::text;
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
    step.guards = static_cast<u32>(program_.guards.size());
    for (const bool backward : {false, true}) {
      for (u32 i = 0; i < step.count; ++i) {
        ByteSet bytes;
        const bool empty = syntax::add_edge_bytes(trees_, node_at(step.first + i), backward, bytes);
        program_.guards.push_back(empty ? ByteSet::all() : bytes);
      }
    }
  }

  void mark_whole_runs(const Step& sequence) {
    for (const bool backward : {false, true}) {
      ByteSet next = ByteSet::all();  // the bytes that what follows can begin with
      for (u32 i = 0; i < sequence.count; ++i) {
        const u32 index = sequence.first + (backward ? i : sequence.count - 1 - i);
        ByteSet own;
        const bool empty = syntax::add_edge_bytes(trees_, node_at(index), backward, own);
        Step& step = program_.steps[index];
        step.takes_all[backward] = step.op == Op::run && (own & next).empty();
        next = empty ? own | next : own;
      }
    }
  }

  const syntax::Trees& trees_;
  Program& program_;
};

}  // namespace

Program::Program(Image image, u32 rule)
    : first_node(image.first_node(rule)), steps(image.rules()[rule].root + 1 - first_node) {
  const syntax::Trees trees = image.trees();
  ProgramBuilder(trees, *this).add(static_cast<u32>(steps.size() - 1), kNone);
}

}  // namespace statelane::scan
