// The half of `find` that answers strings.
#pragma once

#include <string>
#include <vector>

#include "cli/find_output.h"
#include "statelane/index/index.h"

namespace statelane::cli {

struct Sought {
  std::string given;
  std::string bytes;
};

// The operands, then the lines of the files that are not empty. With `hex`, each is pairs of
// hexadecimal digits. Throws Error.
[[nodiscard]] std::vector<Sought> strings_to_find(const std::vector<std::string>& operands,
                                                  const std::vector<std::string>& files, bool hex);

struct StringQuestion {
  FindGoal goal = FindGoal::places;
  bool at_ends = false;       // only the occurrences that end a document count
  bool named_counts = false;  // each count is printed after its string
};

// Returns whether a string occurs. Throws Error.
[[nodiscard]] bool answer_strings(const Index& index, const std::vector<Sought>& strings,
                                  const StringQuestion& question, FindOutput& output);

}  // namespace statelane::cli
