// Owns the arrays behind Trees while they grow.
#pragma once

#include <unordered_map>
#include <vector>

#include "syntax/tree.h"

namespace statelane::syntax {

// The functions that return a Node store what it refers to, but not the node itself. No argument
// may point into the forest.
class Forest {
 public:
  // Valid until the next change.
  [[nodiscard]] Trees trees() const noexcept { return {nodes_, text_, sets_, ranges_}; }

  NodeId add(Node node);
  [[nodiscard]] Node text(Bytes bytes, bool caseless);
  // Equal classes are stored once.
  [[nodiscard]] Node byte_class(const ByteSet& set);
  [[nodiscard]] Node char_class(std::span<const CodeRange> ranges);
  // A sequence or a choice. A single child stands for itself.
  [[nodiscard]] Node list(Kind kind, std::span<const Node> children);
  // `parent` with `child` as its only child.
  [[nodiscard]] Node wrap(Node parent, Node child);

  // Forgets the trees. Classes keep their numbers.
  void clear_trees() noexcept;

 private:
  std::vector<Node> nodes_;
  std::vector<u8> text_;
  std::vector<ByteSet> sets_;
  std::vector<CodeRange> ranges_;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> set_numbers_;
  std::unordered_multimap<std::size_t, Node> char_classes_;
};

}  // namespace statelane::syntax
