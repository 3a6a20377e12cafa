#include "scan/program/programs.h"

#include <algorithm>

#include "scan/program/builder.h"

namespace statelane::scan {
namespace {

// Deeper backtracking, or more ends from one hit, is left to the set matcher.
constexpr std::size_t kMostFrames = 128;
constexpr std::size_t kFirstEnds = 64;
constexpr std::size_t kMostEnds = 32768;

// Calls `after` when it goes out of scope, also if compiling throws after the code has moved.
template <class Function>
struct AtExit {
  Function after;
  ~AtExit() { after(); }
};
template <class Function>
AtExit(Function) -> AtExit<Function>;

}  // namespace

void Programs::point_run_at_code() noexcept {
  constexpr std::size_t kMapEntryBytes = 48;
  run_.instructions = code_.instructions.data();
  run_.classes = code_.classes.data();
  run_.tables = code_.tables.data();
  run_.searches = code_.searches.data();
  run_.stack = stack_;
  run_.found = found_;
  bytes_ = code_.memory() + parent_bytes_ + kMapEntryBytes * (halves_.size() + searching_.size());
}

// The nodes from the rule's root down to `node`.
std::vector<u32> Programs::path_to(Image image, u32 rule, u32 node) {
  const syntax::Trees trees = image.trees();
  const u32 root = image.rules()[rule].root;
  if (node == root) return {root};
  if (node - trees.nodes[root].first < trees.children(trees.nodes[root]).size())
    return {root, node};
  const u32 first = image.first_node(rule);
  std::vector<u32>& parents = parents_[rule];
  if (parents.empty()) {
    // A node's children come before it. Nodes that the root does not lead to are left out.
    parents.assign(root - first + 1, kNone);
    parent_bytes_ += memory_of(parents);
    for (u32 parent = root + 1; parent-- > first;) {
      if (parent != root && parents[parent - first] == kNone) continue;
      const syntax::Node& what = trees.nodes[parent];
      for (u32 i = 0; i < trees.children(what).size(); ++i)
        parents[what.first + i - first] = parent;
    }
  }
  std::vector<u32> path{node};
  while (path.back() != root) path.push_back(parents[path.back() - first]);
  std::reverse(path.begin(), path.end());
  return path;
}

Programs::Halves Programs::compile_around(Image image, u32 rule, u32 node) {
  const syntax::Trees trees = image.trees();
  const std::vector<u32> path = path_to(image, rule, node);
  const std::size_t first_search = code_.searches.size();

  ProgramBuilder forward(trees, code_, false);
  u32 next = forward.accept();
  std::vector<u32> before;
  for (std::size_t level = 0; level + 1 < path.size(); ++level) {
    const syntax::Node& parent = trees.nodes[path[level]];
    if (parent.kind == syntax::Kind::repeat) {
      const u32 max = parent.max == syntax::kUnbounded ? parent.max : parent.max - 1;
      next = forward.repeat(trees.child(parent), parent.count - 1, max, next);
    } else if (parent.kind == syntax::Kind::sequence) {
      for (u32 later = parent.first + parent.count - 1; later > path[level + 1]; --later)
        next = forward.node(trees.nodes[later], next);
      for (u32 earlier = parent.first; earlier < path[level + 1]; ++earlier)
        before.push_back(earlier);
    }
  }
  Halves halves{.forward = forward.node(trees.nodes[node], next)};
  halves.least_after = forward.least_width(halves.forward);
  if (!forward.finish()) return {};
  halves.has_memos = std::any_of(code_.searches.begin() + static_cast<std::ptrdiff_t>(first_search),
                                 code_.searches.end(), [](auto& one) { return one.has_memo; });
  if (before.empty()) return halves;

  ProgramBuilder backward(trees, code_, true);
  halves.backward = backward.accept();
  for (const u32 earlier : before)
    halves.backward = backward.node(trees.nodes[earlier], halves.backward);
  return backward.finish() ? halves : Halves{};
}

Programs::Halves Programs::around(Image image, u32 rule, u32 node) {
  if (const auto found = halves_.find(node); found != halves_.end()) return found->second;
  const AtExit update{[this] { point_run_at_code(); }};
  stack_.resize(kMostFrames);
  found_.resize(std::max(found_.size(), kFirstEnds));
  const Halves halves = compile_around(image, rule, node);
  return halves_[node] = halves;
}

u32 Programs::searching(Image image, u32 rule) {
  if (const auto found = searching_.find(rule); found != searching_.end()) return found->second;
  const AtExit update{[this] { point_run_at_code(); }};
  stack_.resize(kMostFrames);
  found_.resize(std::max(found_.size(), kFirstEnds));
  const syntax::Trees trees = image.trees();
  ProgramBuilder builder(trees, code_, false);
  const u32 program = builder.skip(builder.node(image.root(rule), builder.accept()));
  const bool finished = builder.finish();
  return searching_[rule] = finished ? program : kNone;
}

bool Programs::make_room() {
  if (run_.count < found_.size() || found_.size() >= kMostEnds) return false;
  found_.resize(8 * found_.size());
  point_run_at_code();
  return true;
}

void Programs::clear() {
  code_ = Code();
  halves_.clear();
  searching_.clear();
  parents_.clear();
  parent_bytes_ = 0;
  epochs_ = 0;
  point_run_at_code();
}

}  // namespace statelane::scan
