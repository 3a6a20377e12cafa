// Tells FASTA and FASTQ from other text that begins with `>` or `@`, such as a quoted reply.
#pragma once

#include "support/bytes.h"

namespace statelane::inputs::sequence {

[[nodiscard]] bool is_fasta(Bytes head);
[[nodiscard]] bool is_fastq(Bytes head);
// Whether `head` begins like a record, and is too short to tell.
[[nodiscard]] bool may_become_records(Bytes head) noexcept;

}  // namespace statelane::inputs::sequence
