#include "syntax/equality.h"

#include <algorithm>

namespace statelane::syntax {

bool are_equal(const Trees& trees, std::span<const Node> a, std::span<const Node> b) {
  return std::ranges::equal(a, b, [&](const Node& x, const Node& y) {
    if (x.kind != y.kind || x.mode != y.mode || x.count != y.count || x.max != y.max) return false;
    if (x.kind == Kind::text) return std::ranges::equal(trees.text_of(x), trees.text_of(y));
    if (x.kind == Kind::byte_class) return trees.sets[x.first] == trees.sets[y.first];
    if (x.kind == Kind::char_class)
      return std::ranges::equal(trees.ranges_of(x), trees.ranges_of(y));
    return are_equal(trees, trees.children(x), trees.children(y));
  });
}

u64 hash_of(const Trees& trees, std::span<const Node> row) {
  u64 hash = row.size();
  const auto mix = [&hash](u64 value) { hash = std::rotl((hash ^ value) * kGoldenRatio, 29); };
  for (const Node& node : row) {
    mix(u64{node.count} << 32 | node.max);
    mix(u64{node.mode} << 8 | static_cast<u8>(node.kind));
    if (node.kind == Kind::byte_class) mix(ByteSet::Hash()(trees.sets[node.first]));
    if (node.kind == Kind::text) std::ranges::for_each(trees.text_of(node), mix);
    mix(hash_of(trees, trees.children(node)));
  }
  return hash;
}

}  // namespace statelane::syntax
