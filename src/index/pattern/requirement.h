// The strings that every match of a pattern must contain.
#pragma once

#include <optional>
#include <vector>

#include "syntax/tree.h"

namespace statelane::indexing {

// A formula over strings of byte classes. A text that the pattern matches satisfies it.
struct Requirement {
  enum class Kind {
    string,  // the text contains a string whose bytes are in `classes`
    all,     // it satisfies each of `parts`, the most promising of which come first
    any,     // it satisfies at least one of `parts`
  };

  Kind kind = Kind::string;
  std::vector<ByteSet> classes;
  std::vector<Requirement> parts;
  // A guess at how rare it is: the length of its string of narrow classes.
  std::size_t promise = 0;
};

// `errors` is the pattern's edit or Hamming distance, which with `utf8` counts characters. Returns
// nothing if the pattern requires no string.
[[nodiscard]] std::optional<Requirement> requirement_of(const syntax::Trees& trees,
                                                        const syntax::Node& root, u32 errors,
                                                        bool utf8);

}  // namespace statelane::indexing
