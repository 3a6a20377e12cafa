#include "rules/compile.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "rules/duplicates.h"
#include "rules/modifiers.h"
#include "rules/operands.h"
#include "scan/greedy/matcher.h"
#include "support/ascii.h"

namespace statelane::rules {
namespace {

// A rule that is given twice would have each match reported twice.
void drop_duplicates(RuleList& list) {
  const std::vector<Pattern>& patterns = list.patterns;
  const auto key = [&](u32 i) {
    const Pattern& p = patterns[i];
    // Combinations find an operand only within their source.
    return std::tuple<const std::string&, const std::string&, Flags, u64, u64, u64, u32, u32, u32>(
        p.text, p.name, p.flags, p.min_offset, p.max_offset, p.min_length, p.edit_distance,
        p.hamming_distance, p.id ? list.origins[i].source : 0);
  };
  const std::vector<u32> firsts = first_equals(
      patterns.size(),
      [&](u32 i) {
        return std::hash<std::string>()(patterns[i].text) + patterns[i].id.value_or(0) * 0x9E3779B9;
      },
      [&](u32 a, u32 b) { return patterns[a].id == patterns[b].id && key(a) == key(b); });
  std::vector<bool> repeated(patterns.size());
  for (u32 i = 0; i < firsts.size(); ++i) repeated[i] = firsts[i] != i;
  list.remove(repeated);
}

// Gives the patterns the form that a rule set's database needs, for as long as it lives. A list may
// be too long to copy.
class Numbering {
 public:
  Numbering(RuleList& list, bool keep_first_only)
      : patterns_(list.patterns), combinations_(renumbered_combinations(list)) {
    swap_texts();
    saved_.reserve(patterns_.size());
    for (Pattern& pattern : patterns_) {
      saved_.emplace_back(std::exchange(pattern.id, std::nullopt), pattern.flags);
      if (!has(pattern.flags, Flags::combination)) pattern.flags |= Flags::starts;
      // The first match to end need not be the leftmost.
      if (!keep_first_only) pattern.flags = without(pattern.flags, Flags::first_only);
    }
  }
  Numbering(const Numbering&) = delete;
  Numbering& operator=(const Numbering&) = delete;

  ~Numbering() {
    swap_texts();
    for (std::size_t i = 0; i < saved_.size(); ++i) {
      std::tie(patterns_[i].id, patterns_[i].flags) = saved_[i];
    }
  }

 private:
  void swap_texts() noexcept {
    for (auto& [index, text] : combinations_) patterns_[index].text.swap(text);
  }

  std::vector<Pattern>& patterns_;
  std::vector<std::pair<u32, std::string>> combinations_;
  std::vector<std::pair<std::optional<u32>, Flags>> saved_;
};

// A rule that cannot stream gets another chance, as a prefilter.
void deal_with(const std::vector<PatternError>& errors, RuleList& list) {
  std::vector<bool> bad(list.patterns.size());
  for (const PatternError& error : errors) {
    Flags& flags = list.patterns[error.index()].flags;
    if (error.kind() == PatternError::Kind::unsupported &&
        !has(flags, Flags::prefilter | Flags::combination)) {
      flags |= Flags::prefilter;
    } else {
      list.complain(list.origins[error.index()], error.position(), kind_of(error), error.what());
      bad[error.index()] = true;
    }
  }
  list.remove(bad);
  drop_bad_combinations(list, Diagnostic::Kind::unsupported);
}

// They would otherwise come in the middle of a search.
std::vector<PatternError> refusals_of_pcre2(const std::vector<Pattern>& patterns) {
  std::vector<PatternError> errors;
  for (std::size_t index = 0; index < patterns.size(); ++index) {
    const Pattern& pattern = patterns[index];
    if (has(pattern.flags, Flags::combination)) continue;
    if (!has(pattern.flags, Flags::prefilter) && !contains(pattern.text, "\\G")) continue;
    try {
      scan::check_matchable(pattern);
    } catch (const PatternError& error) {
      errors.emplace_back(error.what(), error.position(), error.kind(), index);
    }
  }
  return errors;
}

std::optional<Database> compile_usable(RuleList& list, std::string_view sample,
                                       bool keep_first_only) {
  drop_duplicates(list);
  drop_bad_combinations(list, Diagnostic::Kind::malformed);
  while (!list.patterns.empty()) {
    std::vector<PatternError> errors = refusals_of_pcre2(list.patterns);
    const CompileOptions options{true, sample, [&](const auto& error) { errors.push_back(error); }};
    if (errors.empty()) {
      const Numbering numbering(list, keep_first_only);
      Database database = Database::compile(list.patterns, options);
      if (errors.empty()) return database;
    }
    deal_with(errors, list);
  }
  return std::nullopt;
}

}  // namespace

std::optional<RuleSet> compile_to_search(RuleList& list) {
  for (Pattern& pattern : list.patterns) simplify_word_edges(pattern);
  std::optional<Database> database = compile_usable(list, {}, false);
  if (!database) return std::nullopt;
  return RuleSet(std::move(*database), list.patterns);
}

std::optional<Database> compile_to_save(RuleList& list, std::string_view sample) {
  return compile_usable(list, sample, true);
}

}  // namespace statelane::rules
