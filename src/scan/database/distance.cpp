#include "scan/database/distance.h"

#include <fmt/format.h>

#include "statelane/error.h"
#include "syntax/dialect.h"

namespace statelane::scan {
namespace {

// The bytes or characters of the shortest match.
u64 least_symbols(const syntax::Trees& trees, const syntax::Node& node, bool characters) {
  u64 count = 0;
  switch (node.kind) {
    case syntax::Kind::text:
      simulate::for_each_symbol(trees.text_of(node), characters, [&](u32) { ++count; });
      return count;
    case syntax::Kind::byte_class:
    case syntax::Kind::char_class:
      return 1;
    case syntax::Kind::look:
      return 0;
    case syntax::Kind::choice:
      count = syntax::kEndless;
      for (const syntax::Node& child : trees.children(node)) {
        count = std::min(count, least_symbols(trees, child, characters));
      }
      return count;
    default:
      for (const syntax::Node& child : trees.children(node)) {
        count += least_symbols(trees, child, characters);
      }
      return std::min(count, kMaxStates) * (node.kind == syntax::Kind::repeat ? node.count : 1);
  }
}

// Names a construct that has no meaning with errors, or gives nothing.
std::string_view exact_only(const syntax::Trees& trees, const syntax::Node& node, bool characters) {
  switch (node.kind) {
    case syntax::Kind::backreference:
      return "a back-reference";
    case syntax::Kind::atomic:
      return "an atomic group or possessive quantifier";
    case syntax::Kind::grapheme:
      return "\\X";
    case syntax::Kind::keep:
      return "\\K";
    case syntax::Kind::byte_class:
      return characters && !(trees.sets[node.first] & ByteSet::range(0x80, 0xFF)).empty() ? "\\C"
                                                                                          : "";
    default:
      for (const syntax::Node& child : trees.children(node)) {
        const bool counted = characters && node.kind != syntax::Kind::look;
        if (const auto found = exact_only(trees, child, counted); !found.empty()) return found;
      }
      return {};
  }
}

}  // namespace

simulate::Tolerance tolerance_of(const Pattern& pattern, bool characters) noexcept {
  return {distance_of(pattern), pattern.edit_distance != 0,
          has(pattern.flags, Flags::exact_newlines), characters};
}

simulate::Tolerance tolerance_of(Image image, u32 rule) noexcept {
  const Rule& what = image.rules()[rule];
  return {image.extra(what).distance, !what.is(Rule::kHamming), what.asks(Flags::exact_newlines),
          what.is(Rule::kCharacters)};
}

void check_distance(const Pattern& pattern, const syntax::Trees& trees, const syntax::Node& root,
                    bool characters) {
  if (pattern.edit_distance != 0 && pattern.hamming_distance != 0) {
    throw PatternError("edit_distance and hamming_distance exclude each other", 0);
  }
  if (const std::string_view construct = exact_only(trees, root, characters); !construct.empty()) {
    throw PatternError(fmt::format("{} cannot be matched with errors", construct), 0,
                       PatternError::Kind::unsupported);
  }
  const u32 distance = distance_of(pattern);
  const bool any_length =
      pattern.hamming_distance != 0 && has(pattern.flags, syntax::kHyperscanDialect);
  if (const u64 least = least_symbols(trees, root, characters); least <= distance && !any_length) {
    throw PatternError(
        fmt::format("at a distance of {} everything matches, since the pattern's "
                    "shortest match has {} {}{}",
                    distance, least, characters ? "character" : "byte", least == 1 ? "" : "s"),
        0);
  }
  if (distance > simulate::kMaxDistance) {
    throw PatternError(fmt::format("the distance is above {}", simulate::kMaxDistance), 0,
                       PatternError::Kind::unsupported);
  }
}

syntax::Facts widened_facts(const syntax::Trees& trees, const syntax::Node& root,
                            simulate::Tolerance tolerance) {
  syntax::Facts facts = syntax::facts_of(trees, root);
  const u64 distance = tolerance.distance;
  const u64 longest_symbol = tolerance.characters ? 4 : 1;
  facts.min_width = less_or_zero(least_symbols(trees, root, tolerance.characters),
                                 tolerance.edits ? distance : 0);
  const u64 growth = distance * (tolerance.edits ? longest_symbol : longest_symbol - 1);
  facts.max_width = std::min(syntax::kEndless, facts.max_width + growth);
  // Deletions can bring any question up to the match's end.
  facts.overhang = facts.reach_ahead;
  if (tolerance.characters) {
    facts.reach_ahead = std::max(facts.reach_ahead, longest_symbol);
    facts.reach_behind = std::max(facts.reach_behind, longest_symbol);
  }
  facts.states = std::min(facts.states, kMaxStates) * (distance + 1);
  return facts;
}

syntax::Facts facts_of(const Pattern& pattern, const syntax::Trees& trees,
                       const syntax::Parsed& parsed) {
  if (distance_of(pattern) == 0) return syntax::facts_of(trees, parsed.root);
  return widened_facts(trees, parsed.root, tolerance_of(pattern, parsed.utf8));
}

}  // namespace statelane::scan
