#include "syntax/forest.h"

#include <algorithm>

#include "statelane/error.h"

namespace statelane::syntax {
namespace {

// The one place where an index narrows to 32 bits.
template <class T>
u32 append(std::vector<T>& to, std::span<const T> items) {
  if (to.size() + items.size() >= kUnbounded) throw Error("the patterns are too large together");
  const auto first = static_cast<u32>(to.size());
  to.insert(to.end(), items.begin(), items.end());
  return first;
}

}  // namespace

NodeId Forest::add(Node node) { return NodeId{append<Node>(nodes_, {&node, 1})}; }

Node Forest::text(Bytes bytes, bool caseless) {
  const u32 first = append(text_, bytes);
  caseless = caseless && std::any_of(bytes.begin(), bytes.end(), is_letter);
  if (caseless) std::transform(bytes.begin(), bytes.end(), text_.begin() + first, to_lower);
  return {.kind = Kind::text,
          .mode = caseless ? kCaseless : u8{0},
          .first = first,
          .count = static_cast<u32>(bytes.size())};
}

Node Forest::byte_class(const ByteSet& set) {
  auto found = set_numbers_.find(set);
  if (found == set_numbers_.end()) {
    found = set_numbers_.emplace(set, append<ByteSet>(sets_, {&set, 1})).first;
  }
  return {.kind = Kind::byte_class, .first = found->second};
}

Node Forest::char_class(std::span<const CodeRange> ranges) {
  const std::size_t hash = std::hash<std::string_view>{}(
      {reinterpret_cast<const char*>(ranges.data()), ranges.size_bytes()});
  for (auto [at, end] = char_classes_.equal_range(hash); at != end; ++at) {
    const auto known = trees().ranges_of(at->second);
    if (std::equal(known.begin(), known.end(), ranges.begin(), ranges.end())) return at->second;
  }
  const Node node{.kind = Kind::char_class,
                  .first = append(ranges_, ranges),
                  .count = static_cast<u32>(ranges.size())};
  char_classes_.emplace(hash, node);
  return node;
}

Node Forest::list(Kind kind, std::span<const Node> children) {
  if (children.size() == 1) return children.front();
  if (children.empty()) return {};
  return {
      .kind = kind, .first = append(nodes_, children), .count = static_cast<u32>(children.size())};
}

Node Forest::wrap(Node parent, Node child) {
  parent.first = static_cast<u32>(add(child));
  return parent;
}

void Forest::clear_trees() noexcept {
  nodes_.clear();
  text_.clear();
}

}  // namespace statelane::syntax
