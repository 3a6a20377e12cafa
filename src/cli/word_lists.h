// Reads lists of words as users save them.
#pragma once

#include <string>
#include <vector>

#include "statelane/spelling/speller.h"

namespace statelane::cli {

// A line holds a word or a phrase, and perhaps its count. Throws Error, which names the file and
// the line.
[[nodiscard]] Speller load_speller(const std::vector<std::string>& paths);

}  // namespace statelane::cli
