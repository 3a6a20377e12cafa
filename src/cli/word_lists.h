// Reads lists of words as users save them.
#pragma once

#include <string>
#include <vector>

#include "statelane/spelling/speller.h"

namespace statelane::cli {

// A word is a line, without the white space around it and without what follows a tab. Throws Error,
// which names the file and the line.
[[nodiscard]] Speller load_speller(const std::vector<std::string>& paths);

}  // namespace statelane::cli
