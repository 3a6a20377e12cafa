// Checks a stored database. The checksum finds damage; the rest makes sure that even a block with
// a forged checksum sends no index out of range and no walk into a cycle.
#include <fmt/format.h>

#include "scan/database/distance.h"
#include "scan/database/image.h"
#include "support/envelope.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::scan {
namespace {

using syntax::Kind;
using syntax::Node;

// A level of brackets gives at most a repeat, a look, a choice, its repeat and a sequence.
constexpr u32 kMaxTreeDepth = 5 * (syntax::kMaxNesting + 8);

void require_sound(bool sound) {
  if (!sound) throw FormatError("the database is damaged: its parts do not fit together");
}

bool fits_in(u64 first, u64 count, u64 size) { return first <= size && count <= size - first; }

void check_header(Bytes bytes) {
  constexpr Envelope kEnvelope{"database",
                               "not a Statelane database",
                               {kDatabaseMagic.data(), kDatabaseMagic.size()},
                               kDatabaseVersion,
                               sizeof(Header)};
  static_assert(kHashedFrom == Envelope::kSealedFrom);
  kEnvelope.open(bytes);
  const auto header = load<Header>(bytes.data());
  if (header.size > bytes.size()) throw FormatError("the database is truncated");
  kEnvelope.check_seal(bytes);
  require_sound(header.size == bytes.size());
  for (const Extent& extent : header.sections) {
    require_sound(extent.at % 8 == 0 && fits_in(extent.at, extent.size, bytes.size()));
  }
  require_sound(header.history <= kMaxStreamReach && header.context <= kMaxStreamReach &&
                header.delay <= header.history &&
                header.logic_size / (kMaxStreamReach + 64) <= bytes.size() / sizeof(Rule));
}

class TreeChecker {
 public:
  TreeChecker(const syntax::Trees& trees, u32 first, u32 root)
      : trees_(trees), first_(first), reached_(root - first + 1) {}

  // Nodes that the root does not reach are never read.
  void check(u32 index, u32 depth) {
    require_sound(depth < kMaxTreeDepth && !reached_[index - first_]);
    reached_[index - first_] = true;
    const Node& node = trees_.nodes[index];
    const u32 children = check_alone(node);
    require_sound(children == 0 || (node.first >= first_ && fits_in(node.first, children, index)));
    for (u32 i = 0; i < children; ++i) check(node.first + i, depth + 1);
  }

 private:
  // Returns the number of its children.
  [[nodiscard]] u32 check_alone(const Node& node) const {
    switch (node.kind) {
      case Kind::text:
        require_sound(node.count > 0 && fits_in(node.first, node.count, trees_.text.size()));
        return 0;
      case Kind::byte_class:
        require_sound(node.first < trees_.sets.size());
        return 0;
      case Kind::char_class:
        require_sound(node.count > 0 && fits_in(node.first, node.count, trees_.ranges.size()));
        return 0;
      case Kind::assertion:
        require_sound(node.mode < syntax::kAssertions);
        return 0;
      case Kind::sequence:
      case Kind::choice:
        require_sound(node.count > 0 || (node.kind == Kind::sequence && node.first == 0));
        return node.count;
      default:
        require_sound(node.kind == Kind::look ||
                      (node.kind == Kind::repeat && node.count <= node.max && node.max > 0));
        return 1;
    }
  }

  const syntax::Trees& trees_;
  u32 first_;
  std::vector<bool> reached_;
};

void check_tree(const Image& image, const syntax::Trees& trees, u32 index) {
  const Rule& rule = image.rules()[index];
  require_sound(rule.root >= image.first_node(index) && rule.root < trees.nodes.size());
  const Node& root = trees.nodes[rule.root];
  if (rule.is(Rule::kLiteral)) {
    require_sound(root.kind == Kind::text && root.count > 0 &&
                  fits_in(root.first, root.count, trees.text.size()));
    return;
  }
  TreeChecker(trees, image.first_node(index), rule.root).check(rule.root, 0);
  require_sound(syntax::facts_of(trees, root).states <= kMaxStates);
}

void check_tolerance(const Image& image, u32 index) {
  const Rule& rule = image.rules()[index];
  const simulate::Tolerance tolerance = tolerance_of(image, index);
  if (!rule.is(Rule::kApproximate)) {
    return require_sound(tolerance.distance == 0 || rule.is(Rule::kUnscanned));
  }
  require_sound(!rule.is(Rule::kUnscanned | Rule::kLiteral | Rule::kDecided) &&
                tolerance.distance != 0 && tolerance.distance <= simulate::kMaxDistance);
  require_sound(widened_facts(image.trees(), image.root(index), tolerance).states <=
                kMaxErrorStates);
}

void check_rules(const Image& image) {
  const syntax::Trees trees = image.trees();
  const auto extras = image.section<Extra>(Section::extras);
  require_sound(image.rules().size() <= kMaxRules && !extras.empty() && extras[0] == Extra{});
  require_sound(image.can_stream() || image.header().cannot_stream < image.size());
  for (const Extra& extra : extras) {
    require_sound(extra.leader == kNone || extra.leader < image.size());
  }
  for (const syntax::CodeRange& range : trees.ranges) {
    require_sound(range.first <= range.last && range.last <= utf8::kLastCodePoint);
  }
  u32 source_end = 0;
  for (u32 index = 0; index < image.size(); ++index) {
    const Rule& rule = image.rules()[index];
    require_sound(source_end <= rule.text_end && rule.text_end <= rule.name_end &&
                  rule.extra < extras.size());
    require_sound(!rule.is(Rule::kFirstOnly) || image.header().has_first_only != 0);
    source_end = rule.name_end;
    check_tree(image, trees, index);
    check_tolerance(image, index);
  }
  require_sound(source_end <= image.section<u8>(Section::sources).size());
}

}  // namespace

Image Image::check(Bytes bytes) {
  check_header(bytes);
  if (reinterpret_cast<std::uintptr_t>(bytes.data()) % 8 != 0) {
    throw FormatError("the database does not lie at a multiple of 8");
  }
  const Image image(bytes.data());
  check_rules(image);
  return image;
}

}  // namespace statelane::scan
