#include "syntax/lengths.h"

#include <algorithm>
#include <optional>
#include <string>

#include "syntax/cursor.h"

namespace statelane::syntax {
namespace {

class BehindChecker {
 public:
  BehindChecker(const Trees& trees, const Parsed& parsed) : trees_(trees), parsed_(parsed) {}

  void check(const BehindBranch& branch) {
    position_ = branch.position;
    length(branch.node, 0);
  }

 private:
  // Deeper than any tree, so that only a chain or a ring of back-references reaches it.
  static constexpr u32 kMaxDepth = 6 * kMaxNesting;

  struct Group {
    Node node;
    u32 definitions = 0;
    std::optional<u64> length;
  };

  [[noreturn]] void varies() const {
    fail("each branch of a look-behind must have a fixed length", position_);
  }

  u64 length(const Node& node, u32 depth) {
    if (depth > kMaxDepth) varies();
    const u64 found = unchecked_length(node, depth + 1);
    if (found > kMaxLookBehind) {
      fail("the look-behind is longer than " + std::to_string(kMaxLookBehind) + " characters",
           position_);
    }
    return found;
  }

  u64 unchecked_length(const Node& node, u32 depth) {
    switch (node.kind) {
      case Kind::text:
        return text_length(trees_.text_of(node));
      case Kind::byte_class:
      case Kind::char_class:
        return 1;
      case Kind::assertion:
      case Kind::look:
      case Kind::keep:
        return 0;
      case Kind::repeat:
        if (node.count != node.max && trees_.child(node).kind != Kind::look) varies();
        return node.count * length(trees_.child(node), depth);
      case Kind::backreference:
        return group_length(node.count, depth);
      case Kind::grapheme:
        varies();
      default:
        return children_length(node, depth);
    }
  }

  [[nodiscard]] u64 text_length(Bytes text) const {
    return text.size() -
           (parsed_.utf8 ? std::count_if(text.begin(), text.end(), utf8::is_continuation) : 0);
  }

  u64 children_length(const Node& node, u32 depth) {
    std::optional<u64> total;
    for (const Node& child : trees_.children(node)) {
      const u64 found = length(child, depth);
      if (node.kind == Kind::choice && total.value_or(found) != found) varies();
      total = node.kind == Kind::choice ? found : total.value_or(0) + found;
    }
    return total.value_or(0);
  }

  u64 group_length(u32 number, u32 depth) {
    if (groups_.empty()) find_groups();
    Group& group = groups_[number];
    if (group.definitions != 1) varies();
    const u64 found = group.length ? *group.length : length(group.node, depth);
    group.length = found;
    return found;
  }

  void find_groups() {
    groups_.resize(parsed_.groups + 1);
    for (std::vector<Node> stack{parsed_.root}; !stack.empty();) {
      const Node node = stack.back();
      stack.pop_back();
      if (node.kind == Kind::group)
        groups_[node.count] = {node, groups_[node.count].definitions + 1};
      for (const Node& child : trees_.children(node)) stack.push_back(child);
    }
  }

  const Trees& trees_;
  const Parsed& parsed_;
  std::vector<Group> groups_;
  std::size_t position_ = 0;
};

}  // namespace

bool may_be_empty(const Trees& trees, const Node& node) {
  const auto children = trees.children(node);
  const auto empty = [&](const Node& child) { return may_be_empty(trees, child); };
  switch (node.kind) {
    case Kind::text:
    case Kind::byte_class:
    case Kind::char_class:
    case Kind::grapheme:
      return false;
    case Kind::look:
      return true;
    case Kind::choice:
      return std::any_of(children.begin(), children.end(), empty);
    case Kind::repeat:
      return node.count == 0 || empty(children.front());
    default:
      return std::all_of(children.begin(), children.end(), empty);
  }
}

void check_look_behinds(const Trees& trees, const Parsed& parsed,
                        std::span<const BehindBranch> branches) {
  BehindChecker checker(trees, parsed);
  for (const BehindBranch& branch : branches) checker.check(branch);
}

}  // namespace statelane::syntax
