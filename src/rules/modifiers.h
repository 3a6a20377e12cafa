// What the command line can change about every pattern.
#pragma once

#include "rules/rule_list.h"
#include "statelane/error.h"

namespace statelane::rules {

struct Modifiers {
  bool ignore_case = false;
  bool fixed_strings = false;
  bool whole_words = false;  // no word character may touch either end of a match
  // For the patterns that give no distance of their own.
  u32 errors = 0;
  u32 mismatches = 0;
  bool iupac = false;  // letters are codes for bases

  [[nodiscard]] bool any() const noexcept {
    return ignore_case || fixed_strings || whole_words || iupac || errors != 0 || mismatches != 0;
  }
};

// Adds the modified pattern under the name that it has now, or records why it cannot be modified.
void add_modified(Pattern pattern, Origin origin, const Modifiers& modifiers, RuleList& list);

// A UTF-8 word that add_modified() has made tests the letters beside it by itself, which is slow to
// compile. The first leaves that test to scan::kWholeWords, and the second undoes the first. Other
// patterns stay as they are.
void simplify_word_edges(Pattern& pattern);
void restore_word_edges(Pattern& pattern);

[[nodiscard]] inline Diagnostic::Kind kind_of(const PatternError& error) noexcept {
  return error.kind() == PatternError::Kind::malformed ? Diagnostic::Kind::malformed
                                                       : Diagnostic::Kind::unsupported;
}

}  // namespace statelane::rules
