// The strings of columns that the text must have where it matches some nodes in a row.
#pragma once

#include <vector>

#include "scan/filter/key.h"
#include "syntax/tree.h"

namespace statelane::scan {

struct Path {
  static constexpr std::size_t kMaxSize = 32;

  std::array<Column, kMaxSize> columns{};
  u8 size = 0;
  bool open = true;  // it reaches the end of the nodes so far

  void append(Column column) noexcept {
    if (open) columns[size++] = column;
    open = open && size < kMaxSize;
  }
};
using Paths = std::vector<Path>;

class PathFinder {
 public:
  PathFinder(const syntax::Trees& trees, Columns& columns) : trees_(trees), columns_(columns) {}

  // A path of this size is closed, rather than split in several.
  void set_enough(std::size_t size) noexcept { enough_ = size; }
  void extend(Paths& paths, const syntax::Node& node);
  void repeat(Paths& paths, const syntax::Node& body, u32 min, u32 max);

  // One path that allows all that any of them does.
  [[nodiscard]] Path merged(const Paths& paths);
  // The last columns, at most `most`, that all matches of the nodes have.
  [[nodiscard]] Path ending(std::span<const syntax::Node> nodes, std::size_t most);

 private:
  // More strings than this cost more to hold than their length saves.
  static constexpr std::size_t kMostPaths = 16;

  template <class Extend>
  void branch(Paths& paths, std::size_t ways, const syntax::Node* node, Extend extend_way);
  void character(Paths& paths, const syntax::Node& node);

  const syntax::Trees& trees_;
  Columns& columns_;
  std::size_t enough_ = Key::kShortSize;
};

[[nodiscard]] inline bool any_open(const Paths& paths) noexcept {
  return std::any_of(paths.begin(), paths.end(), [](const Path& path) { return path.open; });
}

}  // namespace statelane::scan
