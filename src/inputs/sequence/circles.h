// Sequences that wrap round, such as plasmids and most bacterial chromosomes.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::sequence {

// Gives each record followed by its own first `overlap` bases, or by all of them if it has fewer.
// So a match may cross the origin. Location::circle_length tells where the second turn begins.
// Past Content::kMemoryLimit, a record is kept in a temporary file meanwhile.
[[nodiscard]] std::unique_ptr<Container> as_circles(std::unique_ptr<Container> records,
                                                    u64 overlap);

}  // namespace statelane::inputs::sequence
