// L7-filter's pattern files: a protocol's name on one line, and its pattern on the next.
#pragma once

#include "rules/program.h"

namespace statelane::rules::l7 {

extern const ProgramFormat kFormat;

}  // namespace statelane::rules::l7
