#include "scan/database/simplify.h"

#include <algorithm>
#include <optional>

#include "scan/database/format.h"
#include "syntax/facts.h"

namespace statelane::scan {
namespace {

using syntax::Kind;
using syntax::kUnbounded;
using syntax::Node;

// Whether a node touches a free end of the pattern.
struct Edges {
  bool start = false;
  bool end = false;

  [[nodiscard]] bool any() const { return start || end; }
};

bool is_empty(const Node& node) { return node.kind == Kind::sequence && node.count == 0; }

// Repeat counts stay below this; a merge that would pass it is not made.
constexpr u64 kMaxMergedCount = u64{1} << 30;

class Simplifier {
 public:
  Simplifier(const syntax::Trees& from, Freedom freedom, syntax::Forest& to)
      : from_(from), freedom_(freedom), to_(to) {}

  Node simplify(const Node& node, Edges edges) {
    if (edges.any() && always_matches_empty(node)) return {};
    switch (node.kind) {
      case Kind::text:
        return to_.text(from_.text_of(node), node.mode == syntax::kCaseless);
      case Kind::byte_class:
        return one_byte(from_.sets[node.first]);
      case Kind::char_class:
        return one_character(from_.ranges_of(node));
      case Kind::assertion:
        return node;
      case Kind::sequence:
        return sequence(node, edges);
      case Kind::choice:
        return choice(node, edges);
      case Kind::repeat:
        return repeat(node, edges);
      case Kind::group:
      case Kind::atomic:
        return simplify(from_.child(node), edges);
      case Kind::look:
        return look(node);
      case Kind::backreference:
        return like_its_group(node);
      case Kind::grapheme:
        return repeated(to_.byte_class(ByteSet::all()), 1, kUnbounded);
      case Kind::keep:
        break;
    }
    return {};
  }

 private:
  [[nodiscard]] bool always_matches_empty(const Node& node) const {
    const auto children = from_.children(node);
    const auto holds = [this](const Node& child) { return always_matches_empty(child); };
    switch (node.kind) {
      case Kind::choice:
        return std::any_of(children.begin(), children.end(), holds);
      case Kind::repeat:
        return node.count == 0 || holds(children.front());
      case Kind::sequence:
      case Kind::group:
      case Kind::keep:
        return std::all_of(children.begin(), children.end(), holds);
      default:
        return false;
    }
  }

  Node one_byte(const ByteSet& set) {
    if (set.empty() || set.size() > 2) return to_.byte_class(set);
    const u8 first = set.front();
    const bool both_cases = is_letter(first) && set.has(first ^ 0x20);
    if (set.size() == 2 && !both_cases) return to_.byte_class(set);
    return to_.text({&first, 1}, both_cases);
  }

  Node one_character(std::span<const syntax::CodeRange> ranges) {
    const u32 code = ranges.front().first;
    if (code != ranges.back().last) return to_.char_class(ranges);
    const auto bytes = utf8::encode(code);
    return to_.text({bytes.data(), utf8::size_of(code)}, false);
  }

  void flatten(const Node& node, std::vector<Node>& items) const {
    if (node.kind != Kind::sequence && node.kind != Kind::group) return items.push_back(node);
    for (const Node& child : from_.children(node)) flatten(child, items);
  }

  // `^.*` where the dot matches everything.
  [[nodiscard]] bool starts_anywhere(std::span<const Node> items) const {
    if (items.size() < 2 || items[0].kind != Kind::assertion || items[1].kind != Kind::repeat) {
      return false;
    }
    const Node& body = from_.child(items[1]);
    return items[0].mode == static_cast<u8>(syntax::Assertion::text_start) && items[1].count == 0 &&
           items[1].max == kUnbounded && body.kind == Kind::byte_class &&
           from_.sets[body.first].full();
  }

  Node sequence(const Node& node, Edges edges) {
    std::vector<Node> flat;
    flatten(node, flat);
    std::span<const Node> items = flat;
    if (edges.start && starts_anywhere(items)) items = items.subspan(2);
    while (edges.start && !items.empty() && always_matches_empty(items.front())) {
      items = items.subspan(1);
    }
    while (edges.end && !items.empty() && always_matches_empty(items.back())) {
      items = items.first(items.size() - 1);
    }
    std::vector<Node> parts;
    for (const Node& item : items) {
      const Node part = simplify(
          item, {edges.start && &item == &items.front(), edges.end && &item == &items.back()});
      for (const Node& piece : members(part, Kind::sequence)) append(parts, piece);
    }
    return to_.list(Kind::sequence, parts);
  }

  // The children of a finished node if it is of this kind, else the node alone.
  [[nodiscard]] std::vector<Node> members(const Node& node, Kind kind) const {
    if (node.kind != kind) return {node};
    const auto children = to_.trees().children(node);
    return {children.begin(), children.end()};
  }

  void append(std::vector<Node>& parts, const Node& part) {
    if (parts.empty() || !(join_text(parts.back(), part) || join_runs(parts.back(), part))) {
      parts.push_back(part);
    }
  }

  bool join_text(Node& left, const Node& right) const {
    if (left.kind != Kind::text || right.kind != Kind::text) return false;
    if (left.first + left.count != right.first) return false;
    if (left.mode != right.mode) {
      const Bytes exact = to_.trees().text_of(left.mode == 0 ? left : right);
      if (std::any_of(exact.begin(), exact.end(), is_letter)) return false;
    }
    left.count += right.count;
    left.mode |= right.mode;
    return true;
  }

  // A finished byte class, alone or repeated, as a repeat whose `first` is the class.
  [[nodiscard]] std::optional<Node> as_run(const Node& node) const {
    if (node.kind == Kind::byte_class) return Node{.first = node.first, .count = 1, .max = 1};
    if (node.kind != Kind::repeat) return std::nullopt;
    const Node& body = to_.trees().child(node);
    if (body.kind != Kind::byte_class) return std::nullopt;
    return Node{.first = body.first, .count = node.count, .max = node.max};
  }

  bool join_runs(Node& left, const Node& right) {
    const auto a = as_run(left);
    const auto b = as_run(right);
    if (!a || !b || a->first != b->first) return false;
    const bool endless = a->max == kUnbounded || b->max == kUnbounded;
    if ((endless ? u64{a->count} + b->count : u64{a->max} + b->max) > kMaxMergedCount) return false;
    left = repeated({.kind = Kind::byte_class, .first = a->first}, a->count + b->count,
                    endless ? kUnbounded : a->max + b->max);
    return true;
  }

  // The class of a finished node that matches exactly one byte.
  [[nodiscard]] std::optional<ByteSet> as_class(const Node& node) const {
    if (node.kind == Kind::byte_class) return to_.trees().sets[node.first];
    if (node.kind != Kind::text || node.count != 1) return std::nullopt;
    return syntax::spellings(node, to_.trees().text_of(node).front());
  }

  Node choice(const Node& node, Edges edges) {
    std::vector<Node> branches;
    std::optional<ByteSet> singles;
    bool optional = false;
    for (const Node& child : from_.children(node)) {
      for (const Node& branch : members(simplify(child, edges), Kind::choice)) {
        if (is_empty(branch)) {
          optional = true;
        } else if (const auto set = as_class(branch)) {
          singles = singles.value_or(ByteSet{}) | *set;
        } else {
          branches.push_back(branch);
        }
      }
    }
    if (singles) branches.push_back(one_byte(*singles));
    return repeated(to_.list(Kind::choice, branches), optional ? 0 : 1, 1);
  }

  Node repeat(const Node& node, Edges edges) {
    const Node& body = from_.child(node);
    const u32 min = always_matches_empty(body) ? 0 : node.count;
    const u32 max = edges.any() ? min : node.max;
    if (max == 0) return {};
    return repeated(simplify(body, max == 1 ? edges : Edges{}), min, max);
  }

  Node repeated(Node body, u32 min, u32 max) {
    if (is_empty(body) || (min == 1 && max == 1)) return body;
    if (const auto set = as_class(body)) body = to_.byte_class(*set);
    if (const auto merged = merge_repeats(body, min, max)) return *merged;
    return to_.wrap({.kind = Kind::repeat, .count = min, .max = max}, body);
  }

  // (x{a,b}){c,d} is x{ac,bd} where no count between those is left out.
  static std::optional<Node> merge_repeats(Node inner, u32 min, u32 max) {
    if (inner.kind != Kind::repeat) return std::nullopt;
    const bool gapless = min == max || (u64{min} + 1) * inner.count <= u64{min} * inner.max + 1;
    const bool endless = max == kUnbounded || inner.max == kUnbounded;
    const u64 least = u64{min} * inner.count;
    const u64 most = endless ? least : u64{max} * inner.max;
    if (!gapless || most > kMaxMergedCount) return std::nullopt;
    inner.count = static_cast<u32>(least);
    inner.max = endless ? kUnbounded : static_cast<u32>(most);
    return inner;
  }

  Node look(const Node& node) {
    const syntax::Facts facts = syntax::facts_of(from_, node);
    const bool far = std::max(facts.reach_ahead, facts.reach_behind) > kMaxStreamReach;
    if (facts.backtracks || (far && freedom_.drop_far_looks)) return {};
    // Only whether it matches counts, so its far end is free.
    const bool behind = (node.mode & syntax::kBehind) != 0;
    return to_.wrap(node, simplify(from_.child(node), {behind, !behind}));
  }

  // A run of the bytes that the group can hold, as long as the group can be.
  Node like_its_group(const Node& reference) {
    syntax::Facts facts{.min_width = syntax::kEndless};
    for (const Node& node : from_.nodes) {
      if (node.kind != Kind::group || (reference.count != 0 && node.count != reference.count)) {
        continue;
      }
      const syntax::Facts group = syntax::facts_of(from_, node);
      facts.min_width = std::min(facts.min_width, group.min_width);
      facts.max_width = std::max(facts.max_width, group.max_width);
      facts.alphabet |= group.alphabet;
    }
    // Case folding can change a character's bytes and their number.
    if (reference.mode == syntax::kCaseless) {
      facts.alphabet.add('A', 'Z').add('a', 'z').add(0x80, 0xFF);
      facts.min_width = std::min<u64>(facts.min_width, 1);
      facts.max_width *= 3;
    }
    if (facts.max_width == 0) return {};
    constexpr u64 kLongest = 255;
    return repeated(to_.byte_class(facts.alphabet),
                    static_cast<u32>(std::min(facts.min_width, kLongest)),
                    facts.max_width > kLongest ? kUnbounded : static_cast<u32>(facts.max_width));
  }

  const syntax::Trees& from_;
  Freedom freedom_;
  syntax::Forest& to_;
};

}  // namespace

Node simplify(const syntax::Trees& from, const Node& root, Freedom freedom, syntax::Forest& to) {
  return Simplifier(from, freedom, to).simplify(root, {freedom.start, freedom.end});
}

}  // namespace statelane::scan
