// The other strand of each sequence. Patterns run on it as they are, so that every kind works.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::sequence {

// The bases are in upper case. If they hold U and no T, the result has U for T.
[[nodiscard]] std::string reverse_complement(std::string_view bases);

// Gives each record, and then its reverse complement. Past Content::kMemoryLimit, a record is kept
// in a temporary file meanwhile.
[[nodiscard]] std::unique_ptr<Container> with_reverse_strands(std::unique_ptr<Container> records);

}  // namespace statelane::inputs::sequence
