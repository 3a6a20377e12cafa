#include "hs/compiler/expression.h"

#include <array>
#include <string>
#include <utility>

#include "hs/compiler/errors.h"
#include "scan/database/distance.h"
#include "support/ascii.h"
#include "syntax/dialect.h"

namespace statelane::hs {
namespace {

constexpr std::array<std::pair<unsigned, Flags>, 11> kFlagMeanings{{
    {HS_FLAG_CASELESS, Flags::caseless},
    {HS_FLAG_DOTALL, Flags::dot_all},
    {HS_FLAG_MULTILINE, Flags::multi_line},
    {HS_FLAG_SINGLEMATCH, Flags::first_only},
    {HS_FLAG_ALLOWEMPTY, Flags::none},
    {HS_FLAG_UTF8, Flags::utf8},
    {HS_FLAG_UCP, Flags::unicode_classes},
    {HS_FLAG_PREFILTER, Flags::prefilter},
    {HS_FLAG_SOM_LEFTMOST, Flags::starts},
    {HS_FLAG_COMBINATION, Flags::combination},
    {HS_FLAG_QUIET, Flags::quiet},
}};

constexpr unsigned kLiteralFlags = HS_FLAG_CASELESS | HS_FLAG_SINGLEMATCH | HS_FLAG_SOM_LEFTMOST;
constexpr unsigned kCombinationFlags = HS_FLAG_COMBINATION | HS_FLAG_SINGLEMATCH | HS_FLAG_QUIET;
constexpr u64 kOffsetFields = HS_EXT_FLAG_MIN_OFFSET | HS_EXT_FLAG_MAX_OFFSET;
constexpr u64 kDistanceFields = HS_EXT_FLAG_EDIT_DISTANCE | HS_EXT_FLAG_HAMMING_DISTANCE;

Flags flags_for(unsigned bits) {
  if ((bits & HS_FLAG_COMBINATION) != 0 && (bits & ~kCombinationFlags) != 0) {
    throw Refusal("a combination takes only HS_FLAG_SINGLEMATCH and HS_FLAG_QUIET");
  }
  Flags flags = Flags::none;
  for (const auto& [bit, meaning] : kFlagMeanings) {
    if ((bits & bit) != 0) flags |= meaning;
    bits &= ~bit;
  }
  if (bits != 0) throw Refusal("unknown flags: " + std::to_string(bits));
  return flags;
}

void apply_distances(const hs_expr_ext_t& ext, Pattern& pattern) {
  if ((ext.flags & kDistanceFields) == kDistanceFields) {
    throw Refusal("edit_distance and hamming_distance exclude each other");
  }
  if ((ext.flags & HS_EXT_FLAG_EDIT_DISTANCE) != 0) pattern.edit_distance = ext.edit_distance;
  if ((ext.flags & HS_EXT_FLAG_HAMMING_DISTANCE) != 0)
    pattern.hamming_distance = ext.hamming_distance;
}

void apply_ext(const hs_expr_ext_t& ext, Pattern& pattern) {
  if ((ext.flags & ~(kOffsetFields | HS_EXT_FLAG_MIN_LENGTH | kDistanceFields)) != 0) {
    throw Refusal("unknown flags in hs_expr_ext_t");
  }
  if (has(pattern.flags, Flags::combination) && (ext.flags & ~kOffsetFields) != 0) {
    throw Refusal("a combination takes only min_offset and max_offset");
  }
  apply_distances(ext, pattern);
  if ((ext.flags & HS_EXT_FLAG_MIN_OFFSET) != 0) pattern.min_offset = ext.min_offset;
  if ((ext.flags & HS_EXT_FLAG_MAX_OFFSET) != 0) pattern.max_offset = ext.max_offset;
  if ((ext.flags & HS_EXT_FLAG_MIN_LENGTH) != 0) pattern.min_length = ext.min_length;
  if (pattern.min_offset > pattern.max_offset) throw Refusal("min_offset is above max_offset");
  if (pattern.min_length > pattern.max_offset) throw Refusal("min_length is above max_offset");
}

Pattern literal_of(const Expression& expression, std::size_t length) {
  if ((expression.flags & ~kLiteralFlags) != 0) {
    throw Refusal(
        "a literal takes only HS_FLAG_CASELESS, HS_FLAG_SINGLEMATCH and HS_FLAG_SOM_LEFTMOST");
  }
  if (length == 0) throw Refusal("the literal is empty");
  return {{expression.text, length}, flags_for(expression.flags) | Flags::literal, expression.id};
}

}  // namespace

Pattern pattern_of(const Expression& expression) {
  if (expression.text == nullptr) throw Refusal("the expression is NULL");
  if (expression.literal_length) return literal_of(expression, *expression.literal_length);
  Pattern pattern(expression.text, flags_for(expression.flags), expression.id);
  if (expression.ext != nullptr) apply_ext(*expression.ext, pattern);
  // Other patterns go without the flag, so that their databases stay those of earlier releases.
  if (pattern.hamming_distance != 0 || contains(pattern.text, "\\p{") ||
      contains(pattern.text, "\\P{"))
    pattern.flags |= syntax::kHyperscanDialect;
  return pattern;
}

syntax::Parsed parse_expression(const Pattern& pattern, syntax::Forest& forest) {
  try {
    forest.clear_trees();
    syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
    if (scan::distance_of(pattern) != 0) {
      scan::check_distance(pattern, forest.trees(), parsed.root, parsed.utf8);
    }
    return parsed;
  } catch (const PatternError& error) {
    throw Refusal(message_of(error));
  }
}

void check_bounds(const Pattern& pattern, const syntax::Facts& facts) {
  if (facts.min_width > pattern.max_offset) {
    throw Refusal("max_offset is below the shortest match, of " + std::to_string(facts.min_width) +
                  " bytes");
  }
  if (facts.max_width != syntax::kEndless && pattern.min_length > facts.max_width) {
    throw Refusal("min_length is above the longest match, of " + std::to_string(facts.max_width) +
                  " bytes");
  }
}

}  // namespace statelane::hs
