#include "rules/rule_set.h"

#include <algorithm>

#include "rules/duplicates.h"
#include "rules/modifiers.h"
#include "scan/greedy/word_edges.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::rules {
namespace {

using syntax::Kind;

// Every construct that Traits records is written with a `?`, a `(` or one of three escapes. A
// pattern that has none of those need not be parsed, which keeps long lists of words quick to load.
bool may_have_traits(const Pattern& pattern) {
  if (has(pattern.flags, Flags::literal | Flags::combination)) return false;
  char previous = 0;
  for (const char byte : pattern.text) {
    if (byte == '?' || byte == '(') return true;
    if (previous == '\\' && (byte == 'G' || byte == 'K' || byte == 'X')) return true;
    previous = byte;
  }
  return false;
}

// The parser bounds the depth of this recursion.
void add_traits(const syntax::Trees& trees, const syntax::Node& node, Traits& traits) {
  if (node.kind == Kind::look && (node.mode & syntax::kBehind) == 0) traits.looks_ahead = true;
  if (node.kind == Kind::look && (node.mode & syntax::kBehind) != 0) traits.looks_behind = true;
  if (node.kind == Kind::grapheme) traits.looks_behind = true;
  if (node.kind == Kind::keep) traits.moves_start = true;
  if (node.kind == Kind::repeat && node.mode == syntax::kLazy && !traits.lazy) {
    traits.lazy = syntax::facts_of(trees, node).max_width >= syntax::kEndless;
  }
  for (const syntax::Node& child : trees.children(node)) add_traits(trees, child, traits);
}

Traits traits_of(const Pattern& pattern, syntax::Forest& forest) {
  Traits traits{.first_only = has(pattern.flags, Flags::first_only),
                .combination = has(pattern.flags, Flags::combination),
                .inexact = has(pattern.flags, Flags::prefilter),
                .approximate = pattern.edit_distance != 0 || pattern.hamming_distance != 0,
                .utf8 = has(pattern.flags, Flags::utf8),
                .whole_words = has(pattern.flags, scan::kWholeWords)};
  if (!may_have_traits(pattern)) return traits;
  forest.clear_trees();
  try {
    const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
    add_traits(forest.trees(), parsed.root, traits);
    traits.chained = parsed.has_previous_end;
    traits.utf8 = parsed.utf8;
  } catch (const PatternError&) {
    // CompileOptions::on_error leaves a malformed pattern in a database, where it never matches.
    return traits;
  }
  return traits;
}

Traits union_of(Traits a, Traits b) noexcept {
  return {a.first_only || b.first_only,   a.combination || b.combination,
          a.inexact || b.inexact,         a.lazy || b.lazy,
          a.looks_ahead || b.looks_ahead, a.looks_behind || b.looks_behind,
          a.moves_start || b.moves_start, a.chained || b.chained,
          a.approximate || b.approximate, a.utf8 || b.utf8,
          a.whole_words || b.whole_words};
}

}  // namespace

RuleSet::RuleSet(Database database, const std::vector<Pattern>& patterns)
    : database_(std::move(database)) {
  name_starts_.reserve(patterns.size() + 1);
  name_starts_.push_back(0);
  traits_.reserve(patterns.size());
  syntax::Forest forest;
  for (const Pattern& pattern : patterns) {
    const Traits traits = traits_of(pattern, forest);
    any_ = union_of(any_, traits);
    traits_.push_back(traits);
    names_ += name_of(pattern);
    name_starts_.push_back(names_.size());
  }
}

std::optional<RuleSet> RuleSet::adopt(const Database& database) {
  if (!database.can_stream() || database.size() == 0) return std::nullopt;
  std::vector<Pattern> patterns;
  patterns.reserve(database.size());
  for (u32 i = 0; i < database.size(); ++i) {
    const Pattern& pattern = patterns.emplace_back(database.pattern(i));
    if (pattern.id != i || has(pattern.flags, Flags::first_only) ||
        !has(pattern.flags, Flags::starts | Flags::combination)) {
      return std::nullopt;
    }
  }
  return RuleSet(database, patterns);
}

Pattern RuleSet::pattern(u32 rule) const {
  Pattern pattern = database_.pattern(rule);
  pattern.flags = without(pattern.flags, Flags::prefilter);
  if (traits_[rule].first_only) pattern.flags |= Flags::first_only;
  return pattern;
}

std::vector<u32> RuleSet::namesakes() const {
  return first_equals(
      size(), [&](u32 rule) { return std::hash<std::string_view>()(name(rule)); },
      [&](u32 a, u32 b) { return name(a) == name(b); });
}

std::optional<RuleSet> RuleSet::caseless() const {
  std::vector<Pattern> patterns;
  patterns.reserve(size());
  bool changed = false;
  for (u32 rule = 0; rule < size(); ++rule) {
    Pattern& added = patterns.emplace_back(database_.pattern(rule));
    // An escape such as \141 may stand for a lower-case letter.
    if (!has(added.flags, Flags::caseless | Flags::combination) &&
        std::ranges::any_of(added.text,
                            [](char c) { return (c >= 'a' && c <= 'z') || c == '\\'; })) {
      added.flags |= Flags::caseless;
      changed = true;
    }
  }
  if (!changed) return std::nullopt;
  RuleSet result = *this;
  result.database_ = Database::compile(patterns, {.streams = true});
  return result;
}

RuleSet RuleSet::with_exact_words() const {
  std::vector<Pattern> patterns;
  patterns.reserve(size());
  for (u32 rule = 0; rule < size(); ++rule) {
    Pattern& added = patterns.emplace_back(database_.pattern(rule));
    added.name = name(rule);
    restore_word_edges(added);
  }
  RuleSet result(Database::compile(patterns, {.streams = true}), patterns);
  for (u32 rule = 0; rule < size(); ++rule)
    result.traits_[rule].first_only = traits_[rule].first_only;
  result.any_.first_only = any_.first_only;
  return result;
}

RuleSet RuleSet::exact() const {
  std::vector<Pattern> patterns;
  patterns.reserve(size());
  for (u32 rule = 0; rule < size(); ++rule) {
    Pattern& added = patterns.emplace_back(database_.pattern(rule));
    added.flags = without(added.flags, Flags::prefilter);
  }
  RuleSet result = *this;
  result.database_ = Database::compile(patterns);
  for (Traits& traits : result.traits_) traits.inexact = false;
  result.any_.inexact = false;
  return result;
}

}  // namespace statelane::rules
