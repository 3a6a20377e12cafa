#include "scan/logic/logic.h"

#include <algorithm>
#include <string>
#include <utility>

#include "scan/limits.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::scan {
namespace {

// The patterns that have one id.
struct IdUse {
  u32 patterns = 0;
  bool quiet = false;
  bool combination = false;
};

u32 lookahead_of_operand(const Pattern& pattern, syntax::Forest& forest) {
  try {
    forest.clear_trees();
    const syntax::Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
    const u64 bytes = syntax::facts_of(forest.trees(), root).overhang;
    return bytes <= kMaxStreamReach ? static_cast<u32>(bytes) : 0;  // no stream looks farther
  } catch (const PatternError&) {
    return 0;  // the compiler reports it, and it never matches
  }
}

class LogicBuilder {
 public:
  explicit LogicBuilder(const std::vector<Pattern>& patterns) : patterns_(patterns) {
    for (std::size_t index = 0; index < patterns.size(); ++index) {
      IdUse& use = uses_[id_at(index)];
      if (use.patterns++ == 0) use.quiet = has(patterns[index].flags, Flags::quiet);
      use.combination |= has(patterns[index].flags, Flags::combination);
    }
  }

  // Throws PatternError, and then adds nothing.
  void add(std::size_t index) {
    const Pattern& pattern = patterns_[index];
    const bool quiet = has(pattern.flags, Flags::quiet);
    if (quiet != uses_.at(id_at(index)).quiet) {
      throw PatternError("patterns that share an id must all be quiet, or none", 0);
    }
    if (has(pattern.flags, Flags::combination)) {
      std::vector<Term> terms = checked_terms(pattern);
      if (!quiet) add_combination(index, std::move(terms));
    } else if (quiet) {
      logic_.roles[id_at(index)].quiet = true;
    }
  }

  Logic finish() && {
    syntax::Forest forest;
    for (std::size_t index = 0; index < patterns_.size(); ++index) {
      const auto role = logic_.roles.find(id_at(index));
      if (role == logic_.roles.end() || role->second.operand == Logic::kNone) continue;
      logic_.lookahead = std::max(logic_.lookahead, lookahead_of_operand(patterns_[index], forest));
    }
    return std::move(logic_);
  }

 private:
  [[nodiscard]] u32 id_at(std::size_t index) const {
    return patterns_[index].id.value_or(static_cast<u32>(index));
  }

  [[nodiscard]] std::vector<Term> checked_terms(const Pattern& pattern) const {
    if (pattern.min_length != 0) throw PatternError("a combination cannot have a min_length", 0);
    std::vector<Term> terms = parse_formula(pattern.text);
    for (const Term& term : terms) {
      if (term.kind != Term::Kind::operand) continue;
      const auto use = uses_.find(term.operand);
      if (use == uses_.end()) {
        throw PatternError("no pattern has the id " + std::to_string(term.operand), term.position);
      }
      if (use->second.combination) {
        throw PatternError("a combination cannot be an operand of a combination", term.position);
      }
    }
    return terms;
  }

  void add_combination(std::size_t index, std::vector<Term> terms) {
    const auto number = static_cast<u32>(logic_.combinations.size());
    for (Term& term : terms) {
      if (term.kind != Term::Kind::operand) continue;
      term.operand = operand_for(term.operand);
      std::vector<u32>& watchers = logic_.watchers[term.operand];
      if (watchers.empty() || watchers.back() != number) watchers.push_back(number);
    }
    std::vector<u8> stack(terms.size());
    if (evaluate_formula(terms, stack, [](u32) { return false; }))
      logic_.negative.push_back(number);
    logic_.most_terms = std::max(logic_.most_terms, terms.size());

    const Pattern& pattern = patterns_[index];
    const u32 output = output_for(id_at(index));
    logic_.outputs[output].first_only |= has(pattern.flags, Flags::first_only);
    logic_.combinations.push_back(
        {std::move(terms), output, pattern.min_offset, pattern.max_offset});
  }

  u32 operand_for(u32 id) {
    u32& operand = logic_.roles[id].operand;
    if (operand == Logic::kNone) {
      operand = static_cast<u32>(logic_.watchers.size());
      logic_.watchers.emplace_back();
    }
    return operand;
  }

  u32 output_for(u32 id) {
    u32& output = logic_.roles[id].output;
    if (output == Logic::kNone) {
      output = static_cast<u32>(logic_.outputs.size());
      const u32 shared = uses_.at(id).patterns > 1 ? logic_.shared_outputs++ : Logic::kNone;
      logic_.outputs.push_back({.id = id, .shared = shared});
    }
    return output;
  }

  const std::vector<Pattern>& patterns_;
  std::unordered_map<u32, IdUse> uses_;
  Logic logic_;
};

}  // namespace

Logic logic_of(const std::vector<Pattern>& patterns,
               const std::function<void(const PatternError&)>& on_error) {
  LogicBuilder builder(patterns);
  for (std::size_t index = 0; index < patterns.size(); ++index) {
    try {
      builder.add(index);
    } catch (const PatternError& error) {
      if (on_error) on_error(PatternError(error.what(), error.position(), error.kind(), index));
    }
  }
  return std::move(builder).finish();
}

}  // namespace statelane::scan
