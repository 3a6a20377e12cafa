// Reads lists of primer pairs as users save them.
#pragma once

#include <string>
#include <vector>

#include "amplicons/amplicons.h"

namespace statelane::cli {

// A line is a name, a forward and a reverse primer, parted by tabs, commas, semicolons or blanks.
// Throws Error, which names the file and the line.
void read_primer_list(const std::string& path, u32 mismatches,
                      std::vector<amplicons::PrimerPair>& pairs);

}  // namespace statelane::cli
