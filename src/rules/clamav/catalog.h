// The usable signatures of one target type, tied to their atoms. Each type has its own, since the
// words that signatures seek in macros would only slow the scan of other text.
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
  Target target = Target::any;
  u32 first_rule = 0;  // the number of its first entry among all signatures
  std::vector<Entry> entries;
  std::vector<Probe> probes;
  std::optional<Atom> html;  // of the first catalog; it tells HTML from other text
  Conditions conditions;     // they number the entries from 0
};

// The first is for any file, and is there even if it is empty. Lines that cannot be used go to the
// list.
[[nodiscard]] std::vector<Catalog> compile_catalogs(std::span<const u32> sources, RuleList& list);

}  // namespace statelane::rules::clamav
