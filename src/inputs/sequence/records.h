// FASTA and FASTQ as containers. A member is one record's sequence, in upper case and on one line.
#pragma once

#include <functional>

#include "inputs/container.h"

namespace statelane::inputs::sequence {

// Of a record's name, which is the first word of its header.
inline constexpr std::size_t kNameLimit = std::size_t{64} << 10;

// The first record tells which of the two formats it is. An error names its line. After one, FASTA
// goes on at the next record; FASTQ ends, since a line of qualities may look like a header.
[[nodiscard]] std::unique_ptr<Container> open_records(std::unique_ptr<Reader> reader);

// A header or a comment, from its first sign to its line end.
struct Annotation {
  std::string text;
  u64 line = 0;  // from 1
  u64 offset = 0;
};

// The same as open_records(), and it hands over each annotation when it has been read.
[[nodiscard]] std::unique_ptr<Container> open_annotated_records(
    std::unique_ptr<Reader> reader, std::function<void(Annotation)> annotated);

}  // namespace statelane::inputs::sequence
