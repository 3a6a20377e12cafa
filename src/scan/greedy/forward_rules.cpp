#include "scan/greedy/forward_rules.h"

#include <algorithm>

#include "scan/access.h"
#include "scan/database/distance.h"
#include "scan/decide/excerpt.h"
#include "scan/greedy/shape.h"
#include "scan/greedy/word_edges.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::scan {
namespace {

// With more rules of a kind than this, their passes would cost more than the one scan.
constexpr std::size_t kMostDenseRules = 4;
constexpr std::size_t kMostSlowRules = 32;
// A Scanner keeps a start for each live state, so it is slow on counts from about this size on.
constexpr u64 kLargeCount = 64;
// Above this many nodes, a Scanner's filters beat the DFA.
constexpr u64 kMostForwardNodes = 20'000;

// Whether every match holds a string that a Scanner's filters find quickly, or is anchored to the
// input's start. The parser bounds the depth of these recursions.
bool is_selective(const syntax::Trees& trees, const syntax::Node& node) {
  using syntax::Kind;
  const auto children = trees.children(node);
  const auto selective = [&](const syntax::Node& child) { return is_selective(trees, child); };
  switch (node.kind) {
    case Kind::text:
      return node.count > 1;
    case Kind::assertion:
      return node.mode == static_cast<u8>(syntax::Assertion::text_start);
    case Kind::choice:
      return std::ranges::all_of(children, selective);
    case Kind::repeat:
      return node.count > 0 && selective(children.front());
    case Kind::look:
      return false;
    default:
      return std::ranges::any_of(children, selective);
  }
}

bool has_large_count(const syntax::Trees& trees, const syntax::Node& node) {
  if (node.kind == syntax::Kind::repeat &&
      (node.max == syntax::kUnbounded ? node.count : node.max) >= kLargeCount) {
    return true;
  }
  return std::ranges::any_of(trees.children(node), [&](const syntax::Node& child) {
    return has_large_count(trees, child);
  });
}

// Whether its shortest matches are likely to be at every few offsets, as those of \w+ are.
bool is_dense(const syntax::Facts& facts, const ByteSet& first) {
  constexpr u64 kShort = 2;
  constexpr unsigned kWideClass = 10;
  return facts.min_width == 0 ||
         (facts.min_width <= kShort && facts.max_width > kShort && first.size() >= kWideClass);
}

// The indexes of the rules that would gain from a forward search.
std::vector<u32> suitable_rules(Image image, const std::function<bool(u32)>& is_first_only) {
  // A combination needs the ends of its operands from the scan.
  if (image.header().has_logic != 0) return {};
  const syntax::Trees trees = image.trees();
  const bool alone = image.size() == 1;
  std::vector<u32> slow;  // a scan for these takes far longer than a pass of their own
  std::vector<u32> dense;
  for (u32 index = 0; index < image.size(); ++index) {
    const Rule& rule = image.rules()[index];
    if (rule.is(Rule::kUnscanned | Rule::kLiteral)) continue;
    const syntax::Node& root = image.root(index);
    const bool selective = is_selective(trees, root);
    if (selective && !alone) continue;
    const syntax::Facts facts = syntax::facts_of(trees, root);
    ByteSet first;
    syntax::add_edge_bytes(trees, root, false, first);
    const bool varies = facts.min_width != facts.max_width;
    if (has_large_count(trees, root) || (alone && (varies || !selective))) {
      slow.push_back(index);
    } else if (is_dense(facts, first)) {
      // The scan would go on reporting a first-only rule, but its own pass ends at once.
      (is_first_only(rule.id) ? slow : dense).push_back(index);
    }
  }
  if (slow.size() > kMostSlowRules) slow.clear();
  if (dense.size() <= kMostDenseRules) slow.insert(slow.end(), dense.begin(), dense.end());
  return slow;
}

}  // namespace

bool can_search_forward(const Pattern& pattern) {
  if (has(pattern.flags, Flags::combination | Flags::quiet | kWholeWords) ||
      distance_of(pattern) != 0 || pattern.min_offset != 0 || pattern.max_offset != kNowhere ||
      pattern.min_length != 0) {
    return false;
  }
  syntax::Forest forest;
  const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
  const syntax::Facts facts = syntax::facts_of(forest.trees(), parsed.root);
  const greedy::Shape shape = greedy::shape_of(forest.trees(), parsed.root);
  return !facts.backtracks && !parsed.has_previous_end && !shape.moves_start &&
         std::max(facts.reach_ahead, facts.reach_behind) < kForwardReach &&
         shape.unrolled <= kMostForwardNodes;
}

ForwardRules choose_forward_rules(const Database& locators,
                                  const std::function<bool(u32)>& is_first_only) {
  ForwardRules result{.others = locators};
  std::vector<u32> chosen = suitable_rules(Access::image(locators), is_first_only);
  std::erase_if(chosen, [&](u32 index) { return !can_search_forward(locators.pattern(index)); });
  if (chosen.empty()) return result;

  std::vector<Pattern> others;
  ByteSet alphabet;
  syntax::Forest forest;
  for (u32 index = 0; index < locators.size(); ++index) {
    Pattern pattern = locators.pattern(index);
    if (std::ranges::find(chosen, index) == chosen.end()) {
      others.push_back(std::move(pattern));
      continue;
    }
    result.ids.push_back(pattern.id.value_or(index));
    const syntax::Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
    alphabet |= syntax::facts_of(forest.trees(), root).alphabet;
    // After an empty match, a search passes a CRLF as a whole.
    if (has(pattern.flags, Flags::crlf)) alphabet.add('\r');
  }
  result.separators = ~alphabet;
  // What was refused before is refused again.
  result.others = Database::compile(others, {.on_error = [](const PatternError&) {}});
  return result;
}

}  // namespace statelane::scan
