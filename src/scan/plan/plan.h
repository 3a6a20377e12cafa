// How the rules of a database are scanned for: the filters, what their hits stand for, and the
// rules that run without a filter. A plan never changes, so threads share it. Learning replaces it
// whole. No plan changes the matches.
#pragma once

#include <string>
#include <vector>

#include "scan/database/image.h"
#include "scan/filter/filters.h"
#include "scan/plan/sites.h"
#include "scan/sweep/sweep.h"

namespace statelane::scan {

// A point in a rule's tree: the start of a node. Every match passes one of its rule's sites.
struct Site {
  u32 rule = 0;
  u32 node = 0;
  bool has_prefix = false;         // something comes before it in the rule
  bool has_shared_prefix = false;  // see Prefix
};

// In a stream, a match can be under way for longer than the history before a key of its rule comes,
// as in `<[^>]*password`. A prefix is that part of the rule, and the end of each write asks whether
// it is open. Rules that begin with the same nodes share one prefix, and its NFA states.
struct Prefix {
  u32 rule = 0;    // one that has it
  u32 nodes = 0;   // the children of that rule's root that it consists of; 0 for an unshared one
  u32 states = 0;  // the NFA states of those children
  u32 slack = 0;   // an open match has only `bytes` up to so many bytes before the end of the text
  u64 max_width = 0;
  // If it is a few bytes and then an endless run, every match that is older than this is in the
  // state that loops, which is the last but one. Otherwise it is 0.
  u32 looping_after = 0;
  ClassTest bytes{};
};

// What was chosen for each rule. The next plan starts from it.
struct Choices {
  // A literal rule's one key.
  struct Cut {
    u32 offset : 27 = 0;
    u32 size : 5 = 0;
  };

  Columns columns;
  std::vector<u32> by_rule;  // a literal's Cut, or another rule's place in `trees`
  std::vector<RulePlan> trees;
  std::size_t anchored = 0;  // the keys at the input's start or end

  [[nodiscard]] Cut cut_of(u32 rule) const noexcept { return std::bit_cast<Cut>(by_rule[rule]); }
  [[nodiscard]] const RulePlan& tree_of(u32 rule) const noexcept { return trees[by_rule[rule]]; }
  [[nodiscard]] Key key_of_literal(Image image, u32 rule) const;

  // These are for `explain`. The keys are in pattern syntax.
  [[nodiscard]] std::string method_of(Image image, u32 rule) const;
  [[nodiscard]] std::vector<std::string> strings_of(Image image, u32 rule) const;
};

struct Plan {
  u64 id = 0;              // no other plan of this process has it
  bool streaming = false;  // it serves blocks too
  Filters filters;
  // A hit's Target is a site's number, or the count of sites plus a prefix's number.
  std::vector<Site> sites;

  std::vector<Sweep> sweeps;
  SweepClasses sweep_classes;
  std::vector<u32> walked;       // the rules that go straight to an automaton
  bool has_approximate = false;  // rules with a distance, which have filters of their own

  std::vector<Prefix> prefixes;
  std::vector<u32> keyless_prefixes;  // the others can be open only after a hit of their own keys
  ColumnTable anchored_prefixes;      // the keys of those that begin where the input does
  std::vector<u32> shared_prefix_of;  // by rule, or kNone; empty if no prefix is shared

  bool gate_decides = false;  // a block without the filters' gate has no match
  u32 longest_key = Key::kShortSize;
  std::size_t most_window = kMaxWindow;
  Choices choices;

  // Whether a window without hits can have matches.
  [[nodiscard]] bool has_keyless() const noexcept {
    return !sweeps.empty() || !walked.empty() || has_approximate;
  }
  [[nodiscard]] std::size_t memory() const noexcept;
};

// A key in pattern syntax.
[[nodiscard]] std::string spell_key(const Key& key, const Columns& columns);

}  // namespace statelane::scan
