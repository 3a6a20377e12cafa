// The compiled conditions of many rules, whatever their format.
//
// The strings and regular expressions of all rules, their *atoms*, lie in one database. A scan of
// a buffer notes which atoms it holds (hits.h). An index leads from each atom to the rules that it
// can trigger, and only those candidates are evaluated (evaluator.h). So the time for a buffer does
// not grow with the rules that it cannot match.
//
// A rule's triggers are worked out from its expression. `a && (b || c)` is false while `a` has not
// hit, so `a` alone is enough; `a || !b` may hold with no hit at all, so it is always a candidate.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "rules/conditions/sequence.h"
#include "statelane/database.h"

namespace statelane::rules {

// The format's own small numbers for its buffers: a URI, a body, a header of some name.
using BufferKind = u32;

// What is kept of an atom's matches.
enum class Want : u8 {
  presence,  // the cheapest: a scan stops looking after the first
  count,     // of the offsets where a match ends
};

// A pattern that is run only when a condition asks for its matches, and only where it says.
struct Search {
  Pattern pattern;
  std::optional<Atom> atom;  // if the scan has not found this, there is no match
  BufferId buffer = 0;
  Expression first, last;  // the offsets where a match may start; anywhere if they are empty
  Expression end;          // unless it is empty, the pattern sees only the bytes from first to end
  bool overlapping = false;  // a match may start within the one before it
};

inline constexpr i64 kAllMatches = -1;

// `op` is count, last_start or last_end. The search stops after `most` matches.
[[nodiscard]] inline Expression matches(Op op, u32 search, const Expression& most = kAllMatches) {
  return Expression({op, search}, most);
}

// Immutable, and shared by threads.
class Conditions {
 public:
  class Builder;

  [[nodiscard]] const Database& database() const noexcept { return database_; }
  [[nodiscard]] u32 atoms() const noexcept { return static_cast<u32>(atoms_.size()); }
  // As it was given, but for Flags::first_only. The atom is not a flag.
  [[nodiscard]] Pattern pattern(Atom atom) const;
  // For `explain`: what has to occur before the rule is evaluated.
  [[nodiscard]] std::string describe(u32 rule) const;

 private:
  friend class Evaluator;
  friend class Hits;
  static constexpr u32 kNone = ~u32{0};

  struct AtomEntry {
    u32 pattern = kNone;  // none for a flag
    BufferKind kind = 0;
    Atom sibling = kNone;  // the next atom of the same pattern
    Want want = Want::presence;
  };

  // The rule is a candidate if all of `members_[begin, end)` have hit.
  struct Trigger {
    u32 rule = 0;
    u32 begin = 0;
    u32 end = 0;
  };

  struct Rule {
    Expression condition;
    std::optional<Atom> result;  // a flag that is set when it holds, if later rules wait for that
  };

  explicit Conditions(Database database) : database_(std::move(database)) {}

  Database database_;
  std::vector<AtomEntry> atoms_;
  std::vector<Atom> first_atoms_;  // of each pattern
  std::vector<Trigger> triggers_;  // by their first member
  std::vector<u32> trigger_starts_;
  std::vector<Atom> members_;
  std::vector<u32> by_rule_;  // the triggers' indices
  std::vector<u32> always_;
  std::vector<Rule> rules_;
  std::vector<Expression> named_;
  std::vector<Search> searches_;
};

class Conditions::Builder {
 public:
  // Equal patterns are compiled once, and in one kind of buffer they are one atom. The pattern's
  // id and name are ignored. With Flags::prefilter it may hit falsely, and never needs PCRE2.
  [[nodiscard]] Atom atom(Pattern pattern, BufferKind kind = 0, Want want = Want::presence);
  // An atom that only Hits::set() gives.
  [[nodiscard]] Atom flag();
  // Returns its number, for matches().
  [[nodiscard]] u32 search(Search search);
  // Returns a short expression with the same value, which is computed at most once for a subject.
  // It may not depend on a step or on a loop's counter.
  [[nodiscard]] Expression name(Expression expression);
  // For how many values of Op::index, from `first` to `last`, the body holds.
  [[nodiscard]] Expression how_many(const Expression& first, const Expression& last,
                                    Expression body);

  // Adds the next rule, which may use the values of those before it. With an empty condition it
  // never holds.
  void add_rule(Expression condition);
  // For a format that evaluates sequences, and chooses their triggers itself. The rule is a
  // candidate whenever all these atoms have hit; give the rarest first. It may have several
  // triggers, and any one will do. With no atom, it is always a candidate.
  void trigger(u32 rule, std::span<const Atom> all_of);

  struct Refusal {
    Atom atom = 0;
    u32 rule = 0;  // the one that was added next after the atom was asked for
    PatternError error;
  };
  // An atom that cannot be compiled goes to `refusals`, and never hits. The format has to leave
  // out the rules that use it; check() tells of nearly all of them beforehand.
  [[nodiscard]] Conditions compile(std::vector<Refusal>& refusals) &&;

 private:
  // What is known of an expression: it has this value for as long as none of these atoms has hit.
  struct Idle {
    std::optional<Value> value;
    std::vector<Atom> atoms;
    double frequency = 0;  // with which the atoms hit, in all

    [[nodiscard]] bool is_false() const noexcept { return value && !value->holds(); }
  };

  [[nodiscard]] Idle idle_of(const Expression& expression);
  [[nodiscard]] Idle idle_of(const Term& term, std::span<Idle> arguments);

  std::vector<Pattern> patterns_;
  std::unordered_multimap<std::size_t, u32> by_hash_;
  std::vector<AtomEntry> atoms_;
  std::vector<Atom> first_atoms_;
  std::vector<Trigger> triggers_;
  std::vector<Atom> members_;
  std::vector<u32> always_;
  std::vector<Rule> rules_;
  std::vector<Expression> named_;
  std::vector<Idle> named_idle_;
  std::vector<Search> searches_;
  std::vector<std::pair<Atom, u32>> uses_;  // each with its rule
};

// Compiles the condition that `condition_of(rule, builder)` gives for each rule, starting from a
// copy of `base`. A pattern may turn out to be too large. Then `refuse(rule, error)` is called, the
// rule is removed, and the rest are compiled again.
template <class Rule, class ConditionOf, class Refuse>
[[nodiscard]] Conditions compile_rules(std::vector<Rule>& rules, ConditionOf condition_of,
                                       Refuse refuse, const Conditions::Builder& base = {}) {
  while (true) {
    Conditions::Builder builder = base;
    for (Rule& rule : rules) builder.add_rule(condition_of(rule, builder));
    std::vector<Conditions::Builder::Refusal> refusals;
    Conditions conditions = std::move(builder).compile(refusals);
    if (refusals.empty()) return conditions;
    std::vector<Rule> kept;
    auto refusal = refusals.begin();
    for (u32 number = 0; number < rules.size(); ++number) {
      while (refusal != refusals.end() && refusal->rule < number) ++refusal;
      if (refusal != refusals.end() && refusal->rule == number) {
        refuse(rules[number], refusal->error);
      } else {
        kept.push_back(std::move(rules[number]));
      }
    }
    rules = std::move(kept);
  }
}

// The fault of a pattern's syntax, or PCRE2's objection to one that it must match.
[[nodiscard]] std::optional<PatternError> check(const Pattern& pattern);

}  // namespace statelane::rules
