// The usable signatures, tied to their atoms.
//
// Hexadecimal parts are atoms, all found in one scan. Regular expressions are none: each has a
// trigger, and is meant to run only where that holds.
#pragma once

#include <span>
#include <vector>

#include "rules/clamav/signature.h"
#include "rules/conditions/conditions.h"
#include "rules/rule_list.h"

namespace statelane::rules::clamav {

// One pattern of a part.
struct Probe {
  Pattern pattern;
  Atom atom = 0;
  bool is_placed = false;  // the atom hits only at the part's offset
};

struct Entry {
  Signature signature;
  std::vector<u32> probes;  // where each part's probes start, and then their end
  u64 counted = 0;          // a bit for each part whose exact count matters
};

struct Catalog {
  // Lines that cannot be used go to the list.
  [[nodiscard]] static Catalog compile(std::span<const u32> sources, RuleList& list);

  std::vector<Entry> entries;
  std::vector<Probe> probes;
  Atom html = 0;          // it tells HTML from other text
  u32 targets = 0;        // a bit for each that some signature has
  Conditions conditions;  // a rule's number is its entry's
};

}  // namespace statelane::rules::clamav
