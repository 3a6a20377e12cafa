// The usable signatures of one target type, compiled to conditions. Each type has its own catalog,
// since the words that signatures seek in macros would only slow the scan of other text.
//
// Hexadecimal parts are atoms, all found in one scan. Regular expressions are not: each has a
// trigger, and runs only where that holds.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "rules/clamav/file_type.h"
#include "rules/conditions/conditions.h"
#include "rules/program.h"

namespace statelane::rules::clamav {

// What conditions ask about a file. A fact that the file lacks is undefined.
enum class Fact : u8 {
  entry_point,
  sections,        // their number
  section_offset,  // these two take the section's number
  section_size,
  containers,  // how many lie around the file
  container,   // container_number() of one of them; 0 is the innermost
};

// `format` is a name from Evidence::containers.
[[nodiscard]] inline u64 container_number(std::string_view format) noexcept {
  return std::hash<std::string_view>()(format);
}

struct Entry {
  std::string name;
  std::optional<u32> search;  // finds the match of an .ndb signature
};

struct Catalog {
  Target target = Target::any;
  u32 first_rule = 0;     // the number of its first entry among all signatures
  Conditions conditions;  // they number the entries from 0
  std::vector<Entry> entries;
};

// An atom of the first catalog, which tells HTML from other text.
inline constexpr Atom kHtmlAtom = 0;

// The first is for any file, and is there even if it is empty. Lines that cannot be used go to the
// list.
[[nodiscard]] std::vector<Catalog> compile_catalogs(std::span<const u32> sources, RuleList& list);

// It gives the signatures that a file matches, in its own bytes or in a form derived from them. The
// catalogs outlive it.
[[nodiscard]] std::unique_ptr<Judge> make_judge(std::span<const Catalog> catalogs);

}  // namespace statelane::rules::clamav
