// Pattern text to a tree. The tree keeps what a backtracking matcher needs: the order of
// alternatives, laziness and groups. Flags are resolved, so nothing later looks at them.
//
// Some constructs become others: `\R`, Unicode `\b` and `\Z` under Flags::crlf become
// look-around; a class of ASCII characters becomes a byte class; a UTF-8 pattern that can match
// the empty string starts with Assertion::character_start.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "statelane/pattern.h"
#include "syntax/forest.h"

namespace statelane::syntax {

inline constexpr u32 kMaxNesting = 250;
inline constexpr u32 kMaxRepeat = 65535;
inline constexpr u32 kMaxGroups = 65535;
inline constexpr u32 kMaxLookBehind = 65535;  // characters
inline constexpr std::size_t kMaxPatternBytes = std::size_t{1} << 24;

struct GroupName {
  std::string name;
  u32 number = 0;
};

struct Parsed {
  Node root;
  u32 groups = 0;  // the highest group number
  std::vector<GroupName> names;
  bool utf8 = false;              // by flag or by (*UTF)
  bool has_previous_end = false;  // it has \G, which the tree holds as \A
};

// Adds the pattern's nodes to `forest`. Throws PatternError.
[[nodiscard]] Parsed parse(std::string_view text, Flags flags, Forest& forest);

}  // namespace statelane::syntax
