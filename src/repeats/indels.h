// Finds tandem repeats whose copies differ by substitutions, insertions and deletions.
#pragma once

#include <string_view>
#include <vector>

#include "statelane/repeats/repeats.h"

namespace statelane::repeats {

// By start. No repeat has half of its length covered by better ones.
[[nodiscard]] std::vector<Repeat> find_with_indels(std::string_view sequence,
                                                   const RepeatOptions& options);

}  // namespace statelane::repeats
