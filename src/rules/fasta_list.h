// Primers and probes as they are kept: a FASTA file, whose records are named patterns.
#pragma once

#include "rules/modifiers.h"

namespace statelane::rules {

[[nodiscard]] bool is_fasta_list(std::string_view text, const Modifiers& modifiers);
void read_fasta_list(u32 source, const Modifiers& modifiers, RuleList& list);

}  // namespace statelane::rules
