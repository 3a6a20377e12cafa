// Compiled rules, with what a search needs to know about each.
//
// Invariant: a pattern of the database reports its index and its starts, and is never first-only.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/database.h"
#include "support/bytes.h"

namespace statelane::rules {

// What a search has to know about a pattern, from its options and its syntax tree.
struct Traits {
  bool first_only : 1 = false;
  bool combination : 1 = false;
  bool inexact : 1 = false;  // it cannot stream, so the database holds a wider pattern
  bool lazy : 1 = false;     // it has a lazy repeat of unbounded length
  bool looks_ahead : 1 = false;
  bool looks_behind : 1 = false;
  bool moves_start : 1 = false;  // with \K
  bool chained : 1 = false;      // with \G
  bool approximate : 1 = false;
  bool utf8 : 1 = false;
  bool whole_words : 1 = false;
};

class RuleSet {
 public:
  // `patterns` are those of `database`, but may be first-only.
  RuleSet(Database database, const std::vector<Pattern>& patterns);
  // Nothing if `database` has to be compiled again to serve as a rule set.
  [[nodiscard]] static std::optional<RuleSet> adopt(const Database& database);

  [[nodiscard]] const Database& database() const noexcept { return database_; }
  [[nodiscard]] u32 size() const noexcept { return static_cast<u32>(traits_.size()); }
  [[nodiscard]] std::string_view name(u32 rule) const noexcept {
    return {names_.data() + name_starts_[rule], name_starts_[rule + 1] - name_starts_[rule]};
  }
  [[nodiscard]] Traits traits(u32 rule) const noexcept { return traits_[rule]; }
  // The traits that some rule has.
  [[nodiscard]] Traits any() const noexcept { return any_; }

  // As the rule means it.
  [[nodiscard]] Pattern pattern(u32 rule) const;
  // For each rule, the first rule of the same name.
  [[nodiscard]] std::vector<u32> namesakes() const;
  // The same rules with none inexact. They scan only whole blocks.
  [[nodiscard]] RuleSet exact() const;
  // The same rules, with UTF-8 words whose edges the engine tests by itself.
  [[nodiscard]] RuleSet with_exact_words() const;
  // The same rules, ignoring case. Nothing if they would match the same in upper-case text.
  [[nodiscard]] std::optional<RuleSet> caseless() const;

 private:
  Database database_;
  std::string names_;
  std::vector<std::size_t> name_starts_;
  std::vector<Traits> traits_;
  Traits any_;
};

}  // namespace statelane::rules
