#include "support/program.h"

#include <algorithm>

namespace statelane::test {
namespace {

using syntax::Kind;
using syntax::Node;

// No match of `node` has more bytes.
u64 widest(const syntax::Trees& trees, const Node& node) {
  if (node.kind == Kind::text) return node.count;
  if (node.kind == Kind::byte_class) return 1;
  if (node.kind == Kind::char_class) return 4;
  if (node.kind == Kind::backreference) return syntax::kUnbounded;
  u64 total = 0;
  for (const Node& child : trees.children(node)) total += widest(trees, child);
  total = std::min<u64>(total, syntax::kUnbounded);
  return std::min<u64>(node.kind == Kind::repeat ? total * node.max : total, syntax::kUnbounded);
}

}  // namespace

Program::Program(const Pattern& pattern)
    : parsed(syntax::parse(pattern.text, pattern.flags, forest)) {
  write(parsed.root);
  emit(Op::accept);
}

std::size_t Program::emit(Op op, const Node& node, std::size_t target) {
  steps.push_back({op, node, target});
  return steps.size() - 1;
}

void Program::write(const Node& node) {
  const auto children = forest.trees().children(node);
  switch (node.kind) {
    case Kind::sequence:
      for (const Node& child : children) write(child);
      break;
    case Kind::choice:
      write_choice(children, false);
      break;
    case Kind::repeat:
      write_repeat(node);
      break;
    case Kind::group:
      emit(Op::open, node);
      write(children.front());
      emit(Op::close, node);
      break;
    case Kind::look:
    case Kind::atomic:
      write_call(node);
      break;
    default:
      has_references = has_references || node.kind == Kind::backreference;
      emit(Op::leaf, node);
  }
}

void Program::write_choice(std::span<const Node> branches, bool behind) {
  std::vector<std::size_t> exits;
  for (const Node& branch : branches) {
    const bool last = &branch == &branches.back();
    const std::size_t fork = last ? 0 : emit(Op::fork);
    if (behind) emit(Op::back, {}, widest(forest.trees(), branch));
    write(branch);
    exits.push_back(emit(Op::jump));
    if (!last) land(fork);
  }
  for (const std::size_t exit : exits) land(exit);
}

void Program::write_repeat(const Node& node) {
  const Node& body = forest.trees().child(node);
  const Op optional = node.mode == syntax::kLazy ? Op::lazy_fork : Op::fork;
  const u32 copies = node.max == syntax::kUnbounded ? std::max(node.count, 1U) : node.max;
  std::vector<std::size_t> exits;
  for (u32 copy = 0; copy < copies; ++copy) {
    if (copy >= node.count) exits.push_back(emit(optional));
    if (node.max != syntax::kUnbounded || copy + 1 < copies) {
      write(body);
      continue;
    }
    const std::size_t top = emit(Op::enter_loop);
    write(body);
    exits.push_back(emit(Op::leave_loop));
    exits.push_back(emit(optional));
    emit(Op::jump, {}, top);
  }
  for (const std::size_t exit : exits) land(exit);
}

void Program::write_call(const Node& node) {
  const Node& body = forest.trees().child(node);
  const std::size_t call = emit(Op::call, node);
  write_choice(body.kind == Kind::choice ? forest.trees().children(body) : std::span(&body, 1),
               node.kind == Kind::look && (node.mode & syntax::kBehind) != 0);
  emit(Op::accept);
  land(call);
}

}  // namespace statelane::test
