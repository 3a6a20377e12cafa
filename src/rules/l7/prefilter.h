// A protocol's pattern, rewritten for the bytes as they were sent.
//
// l7-filter puts a connection's data in lower case and drops its zero bytes, and tries the pattern
// after each packet. So here each byte matches in either case and may follow zeros, and `$`, which
// holds after any packet, is left out. `^ssh-` becomes `^\0*[Ss]\0*[Ss]\0*[Hh]\0*-`.
#pragma once

#include "rules/program.h"
#include "statelane/pattern.h"

namespace statelane::rules::l7 {

// `pattern` is one that translate() gave.
[[nodiscard]] Prefilter prefilter_of(const Pattern& pattern);

}  // namespace statelane::rules::l7
