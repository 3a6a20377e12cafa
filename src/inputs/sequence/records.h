// FASTA and FASTQ as containers. A member is one record's sequence, in upper case and on one line.
#pragma once

#include "inputs/container.h"

namespace statelane::inputs::sequence {

// Of a record's name, which is the first word of its header.
inline constexpr std::size_t kNameLimit = std::size_t{64} << 10;

// The first record tells which of the two formats it is. An error names its line. After one, FASTA
// goes on at the next record; FASTQ ends, since a line of qualities may look like a header.
[[nodiscard]] std::unique_ptr<Container> open_records(std::unique_ptr<Reader> reader);

}  // namespace statelane::inputs::sequence
