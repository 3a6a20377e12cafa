// Splits FASTA and FASTQ files, compressed or not, into the documents of an index.
#pragma once

#include "index/build/documents.h"

namespace statelane::find {

// With `always`, every file is read as FASTA or FASTQ. Otherwise its content decides, as in a scan.
[[nodiscard]] indexing::Splitter sequence_splitter(bool always);

}  // namespace statelane::find
