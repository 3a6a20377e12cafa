#include "scan/database/lower.h"

#include <fmt/format.h>

#include "scan/database/distance.h"
#include "scan/database/simplify.h"
#include "scan/decide/decider.h"
#include "statelane/error.h"
#include "syntax/parser.h"

namespace statelane::scan {
namespace {

// Names the first construct that only PCRE2 can decide, as a reason not to stream.
std::string_view needs_backtracking(const syntax::Trees& trees) {
  for (const syntax::Node& node : trees.nodes) {
    switch (node.kind) {
      case syntax::Kind::backreference:
        return "a back-reference cannot run in a stream";
      case syntax::Kind::atomic:
        return "an atomic group or possessive quantifier cannot run in a stream";
      case syntax::Kind::grapheme:
        return "\\X cannot run in a stream";
      default:
        break;
    }
  }
  return {};
}

void check_bounds(const Pattern& pattern) {
  if (pattern.min_offset > pattern.max_offset) {
    throw PatternError("min_offset is greater than max_offset", 0);
  }
  if (pattern.min_length > pattern.max_offset) {
    throw PatternError("min_length is greater than max_offset", 0);
  }
}

void check_size(const syntax::Facts& facts) {
  if (facts.states <= kMaxStates) return;
  throw PatternError(fmt::format("nested repeats multiply out to more than {} states", kMaxStates),
                     0, PatternError::Kind::unsupported);
}

void allow_errors(const syntax::Trees& trees, simulate::Tolerance tolerance, Lowered& lowered) {
  lowered.facts = widened_facts(trees, lowered.root, tolerance);
  lowered.traits |= Rule::kApproximate | (tolerance.characters ? Rule::kCharacters : 0);
  if (lowered.facts.states <= kMaxErrorStates) return;
  throw PatternError(
      fmt::format("with its errors, the pattern has more than {} states", kMaxErrorStates), 0,
      PatternError::Kind::unsupported);
}

}  // namespace

Lowered Lowerer::lower(const Pattern& pattern) {
  check_bounds(pattern);
  const bool approximate = distance_of(pattern) != 0;
  if (has(pattern.flags, Flags::combination)) {
    if (approximate) throw PatternError("a combination takes no distance", 0);
    return {};
  }
  parsed_.clear_trees();
  const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, parsed_);
  const syntax::NodeId root = parsed_.add(parsed.root);
  const syntax::Trees trees = parsed_.trees();
  if (approximate) check_distance(pattern, trees, trees[root], parsed.utf8);

  Lowered lowered{.traits = 0};
  const bool prefilter = has(pattern.flags, Flags::prefilter);
  if (!prefilter) lowered.cannot_stream = needs_backtracking(trees);
  const bool decided = !lowered.cannot_stream.empty();
  if (decided) static_cast<void>(Decider(pattern));
  const bool starts = decided || has(pattern.flags, Flags::starts) || pattern.min_length > 0;
  const bool first_only = has(pattern.flags, Flags::first_only);
  const bool any_end = !decided && pattern.min_offset == 0 && pattern.min_length == 0;

  lowered.root = simplify(trees, trees[root], {!starts, first_only && any_end, prefilter}, forest_);
  lowered.facts = syntax::facts_of(forest_.trees(), lowered.root);
  check_size(lowered.facts);
  if (approximate) allow_errors(forest_.trees(), tolerance_of(pattern, parsed.utf8), lowered);
  const u64 reach = std::max(lowered.facts.reach_ahead, lowered.facts.reach_behind);
  if (!decided && reach > kMaxStreamReach) {
    lowered.cannot_stream = "unbounded look-around cannot run in a stream";
  }
  if (lowered.root.kind == syntax::Kind::text && !decided && !approximate) {
    lowered.traits |= Rule::kLiteral;
  }
  if (decided) lowered.traits |= Rule::kDecided;
  if (first_only) lowered.traits |= Rule::kFirstOnly;
  if (first_only && any_end) lowered.traits |= Rule::kOneEnd;
  if (starts) lowered.traits |= Rule::kStarts;
  return lowered;
}

}  // namespace statelane::scan
