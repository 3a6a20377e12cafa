// How the conditions of many rules are joined, whatever their format.
//
// The strings and regular expressions of all rules, their *atoms*, lie in one database. A scan of
// a buffer notes which atoms it holds (hits.h). An index leads from each atom to the rules that it
// can trigger, and only those candidates are then evaluated, by an expression (expression.h) or by
// the format's own code. So the time for a buffer does not grow with the rules that it cannot
// match.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "statelane/database.h"
#include "support/bytes.h"

namespace statelane::rules {

// A pattern in one kind of buffer, or a fact that the format sets by itself. They count from 0.
using Atom = u32;
// The format's own small numbers for its buffers: a URI, a body, a header of some name.
using BufferKind = u32;

// What is kept of an atom's matches.
enum class Want : u8 {
  presence,  // the cheapest: a scan stops looking after the first
  count,     // of the offsets where a match ends
};

// Immutable, and shared by threads.
class Conditions {
 public:
  class Builder;

  [[nodiscard]] const Database& database() const noexcept { return database_; }
  [[nodiscard]] u32 atoms() const noexcept { return static_cast<u32>(atoms_.size()); }
  // As it was given, but for Flags::first_only. The atom is no fact.
  [[nodiscard]] Pattern pattern(Atom atom) const;
  // For `explain`: what has to occur before the rule is evaluated.
  [[nodiscard]] std::string describe(u32 rule) const;

 private:
  friend class Hits;
  static constexpr u32 kNone = ~u32{0};

  struct AtomEntry {
    u32 pattern = kNone;  // none for a fact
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

  explicit Conditions(Database database) : database_(std::move(database)) {}

  Database database_;
  std::vector<AtomEntry> atoms_;
  std::vector<Atom> first_atoms_;  // of each pattern
  std::vector<Trigger> triggers_;  // by their first member
  std::vector<u32> trigger_starts_;
  std::vector<Atom> members_;
  std::vector<u32> by_rule_;  // the triggers' indices
  std::vector<u32> always_;
  u32 rules_ = 0;
};

class Conditions::Builder {
 public:
  // Equal patterns are compiled once, and in one kind of buffer they are one atom. The pattern's
  // id and name are ignored. With Flags::prefilter it may hit falsely, and never needs PCRE2.
  [[nodiscard]] Atom atom(Pattern pattern, BufferKind kind = 0, Want want = Want::presence);
  // An atom that only Hits::set() gives.
  [[nodiscard]] Atom fact();

  // The rule is a candidate whenever all these atoms have hit; give the rarest first. A rule may
  // have several triggers, and any one will do. With no atom, it is always a candidate.
  void trigger(u32 rule, std::span<const Atom> all_of);
  void trigger(u32 rule, Atom atom) { trigger(rule, {&atom, 1}); }

  struct Refusal {
    Atom atom = 0;
    PatternError error;
  };
  // An atom that cannot be compiled goes to `refusals`, and never hits. The format has to leave
  // out the rules that use it; check() tells of nearly all of them beforehand.
  [[nodiscard]] Conditions compile(std::vector<Refusal>& refusals) &&;

 private:
  std::vector<Pattern> patterns_;
  std::unordered_multimap<std::size_t, u32> by_hash_;
  std::vector<AtomEntry> atoms_;
  std::vector<Atom> first_atoms_;
  std::vector<Trigger> triggers_;
  std::vector<Atom> members_;
  std::vector<u32> always_;
  u32 rules_ = 0;
};

// The fault of a pattern's syntax, or PCRE2's objection to one that it must match.
[[nodiscard]] std::optional<PatternError> check(const Pattern& pattern);

}  // namespace statelane::rules
