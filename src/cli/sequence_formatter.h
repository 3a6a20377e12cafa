// Writes the matches in a FASTA or FASTQ record, with coordinates on the strand that is written.
#pragma once

#include "cli/style.h"
#include "rules/rule_set.h"
#include "search/results.h"

namespace statelane::cli {

// Any thread may call it.
void format_in_sequence(const search::Batch& batch, const rules::RuleSet& rules, const Style& style,
                        search::TextBuffer& text);

}  // namespace statelane::cli
