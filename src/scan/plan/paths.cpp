#include "scan/plan/paths.h"

#include "syntax/facts.h"

namespace statelane::scan {
namespace {

using syntax::Kind;
using syntax::Node;

void append_to_all(Paths& paths, Column column) {
  for (Path& path : paths) path.append(column);
}

void close_all(Paths& paths) {
  for (Path& path : paths) path.open = false;
}

}  // namespace

// Splits each open path in `ways`. If that gives too many, the paths end with the first byte of
// `node` instead.
template <class Extend>
void PathFinder::branch(Paths& paths, std::size_t ways, const Node* node, Extend extend_way) {
  Paths result;
  Paths open;
  for (Path& path : paths) {
    path.open = path.open && path.size < enough_;
    (path.open ? open : result).push_back(path);
  }
  if (open.empty()) return;
  bool fits = result.size() + ways * open.size() <= kMostPaths;
  for (std::size_t way = 0; way < ways && fits; ++way) {
    Paths some = open;
    extend_way(some, way);
    result.insert(result.end(), some.begin(), some.end());
    fits = result.size() <= kMostPaths;
  }
  if (fits) return paths.swap(result);
  if (ByteSet first; node != nullptr && !syntax::add_edge_bytes(trees_, *node, false, first)) {
    append_to_all(paths, columns_.of(first));
  }
  close_all(paths);
}

void PathFinder::character(Paths& paths, const Node& node) {
  constexpr std::size_t kMostSpellings = 4;
  std::vector<u32> codes;
  for (const syntax::CodeRange& range : trees_.ranges_of(node)) {
    for (u32 code = range.first; code <= range.last && codes.size() <= kMostSpellings; ++code) {
      codes.push_back(code);
    }
  }
  if (codes.size() <= kMostSpellings) {
    return branch(paths, codes.size(), &node, [&](Paths& some, std::size_t way) {
      const auto bytes = utf8::encode(codes[way]);
      for (u32 i = 0; i < utf8::size_of(codes[way]); ++i) append_to_all(some, bytes[i]);
    });
  }
  ByteSet first;
  syntax::add_edge_bytes(trees_, node, false, first);
  append_to_all(paths, columns_.of(first));
  const u32 shortest = utf8::size_of(trees_.ranges_of(node).front().first);
  for (u32 i = 1; i < shortest; ++i) append_to_all(paths, columns_.of(ByteSet::range(0x80, 0xBF)));
  if (shortest != utf8::size_of(trees_.ranges_of(node).back().last)) close_all(paths);
}

void PathFinder::repeat(Paths& paths, const Node& body, u32 min, u32 max) {
  for (u32 round = 0; round < min && any_open(paths); ++round) {
    extend(paths, body);
    if (round == Path::kMaxSize) close_all(paths);
  }
  if (max == min) return;
  constexpr u32 kMostRoundsSpelled = 3;
  branch(paths, 2, nullptr, [&](Paths& some, std::size_t way) {
    if (way == 0) return;
    extend(some, body);
    max - min <= kMostRoundsSpelled ? repeat(some, body, 0, max - min - 1) : close_all(some);
  });
}

void PathFinder::extend(Paths& paths, const Node& node) {
  if (!any_open(paths)) return;
  const auto children = trees_.children(node);
  switch (node.kind) {
    case Kind::text:
      for (const u8 byte : trees_.text_of(node).first(std::min<u32>(node.count, Path::kMaxSize))) {
        append_to_all(paths, column_of(byte, node.mode == syntax::kCaseless));
      }
      return;
    case Kind::byte_class:
      return append_to_all(paths, columns_.of(trees_.sets[node.first]));
    case Kind::char_class:
      return character(paths, node);
    case Kind::sequence:
      for (const Node& child : children) extend(paths, child);
      return;
    case Kind::choice:
      return branch(paths, children.size(), &node,
                    [&](Paths& some, std::size_t way) { extend(some, children[way]); });
    case Kind::repeat:
      return repeat(paths, children.front(), node.count, node.max);
    default:
      return;
  }
}

Path PathFinder::merged(const Paths& paths) {
  Path all = paths.front();
  for (const Path& path : paths) all.size = std::min(all.size, path.size);
  for (std::size_t k = 0; k < all.size; ++k) {
    const auto same = [&](const Path& path) { return path.columns[k] == all.columns[k]; };
    if (std::all_of(paths.begin(), paths.end(), same)) continue;
    ByteSet bytes;
    for (const Path& path : paths) bytes |= columns_.set(path.columns[k]);
    all.columns[k] = columns_.of(bytes);
  }
  return all;
}

Path PathFinder::ending(std::span<const Node> nodes, std::size_t most) {
  Path path;
  for (auto node = nodes.rbegin(); node != nodes.rend() && path.open && path.size < most; ++node) {
    const bool repeats = node->kind == Kind::repeat;
    const Node& atom = repeats ? trees_.child(*node) : *node;
    if (node->kind == Kind::text) {
      const Bytes text = trees_.text_of(*node);
      for (auto byte = text.rbegin(); byte != text.rend() && path.size < most; ++byte) {
        path.append(column_of(*byte, node->mode == syntax::kCaseless));
      }
    } else if (atom.kind == Kind::byte_class) {
      const Column column = columns_.of(trees_.sets[atom.first]);
      for (u32 i = 0; i < (repeats ? node->count : 1) && path.size < most; ++i) path.append(column);
      path.open = !repeats || node->count == node->max;
    } else if (node->kind != Kind::assertion && node->kind != Kind::look) {
      if (ByteSet last; !syntax::add_edge_bytes(trees_, *node, true, last)) {
        path.append(columns_.of(last));
      }
      path.open = false;
    }
  }
  std::reverse(path.columns.begin(), path.columns.begin() + path.size);
  path.open = true;
  return path;
}

}  // namespace statelane::scan
