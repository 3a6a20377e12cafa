#include "rules/rule_set.h"

#include <algorithm>
#include <initializer_list>

#include "rules/duplicates.h"
#include "rules/rule_list.h"

namespace statelane::rules {
namespace {

bool mentions(std::string_view text, std::initializer_list<std::string_view> pieces) {
  return std::any_of(pieces.begin(), pieces.end(), [&](std::string_view piece) {
    return text.find(piece) != std::string_view::npos;
  });
}

bool has_constructs(const Pattern& pattern) {
  return !has(pattern.flags, Flags::literal | Flags::combination) &&
         std::any_of(pattern.text.begin(), pattern.text.end(),
                     [](char byte) { return byte == '?' || byte == '(' || byte == '\\'; });
}

bool sets_ungreedy(std::string_view text) {
  for (auto at = text.find("(?"); at != std::string_view::npos; at = text.find("(?", at + 2)) {
    const std::size_t end = text.find_first_not_of("imnsxJ^", at + 2);
    if (end < text.size() && text[end] == 'U') return true;
  }
  return false;
}

Traits either(Traits a, Traits b) noexcept {
  return {a.first_only || b.first_only,   a.combination || b.combination,
          a.inexact || b.inexact,         a.lazy || b.lazy,
          a.looks_ahead || b.looks_ahead, a.moves_start || b.moves_start,
          a.chained || b.chained,         a.approximate || b.approximate};
}

}  // namespace

RuleSet::RuleSet(Database database, const std::vector<Pattern>& patterns)
    : database_(std::move(database)) {
  name_starts_.reserve(patterns.size() + 1);
  name_starts_.push_back(0);
  traits_.reserve(patterns.size());
  for (const Pattern& pattern : patterns) {
    Traits traits{has(pattern.flags, Flags::first_only), has(pattern.flags, Flags::combination),
                  has(pattern.flags, Flags::prefilter)};
    if (has_constructs(pattern)) {
      traits.lazy = mentions(pattern.text, {"*?", "+?", ",}?"}) || sets_ungreedy(pattern.text);
      traits.looks_ahead = mentions(pattern.text, {"(?=", "(?!", "(*"});
      traits.moves_start = mentions(pattern.text, {"\\K"});
      traits.chained = mentions(pattern.text, {"\\G"});
      if (mentions(pattern.text, {"(?<=", "(?<!", "(*"})) looking_behind_.push_back(size());
    }
    traits.approximate = pattern.edit_distance != 0 || pattern.hamming_distance != 0;
    any_ = either(any_, traits);
    has_utf8_ |= has(pattern.flags, Flags::utf8);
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
    if (!has(added.flags, Flags::caseless | Flags::combination) &&
        std::ranges::any_of(added.text, [](char c) { return c >= 'a' && c <= 'z'; })) {
      added.flags |= Flags::caseless;
      changed = true;
    }
  }
  if (!changed) return std::nullopt;
  RuleSet result = *this;
  result.database_ = Database::compile(patterns, {.streams = true});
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
