// The formats of conditional rules.
#pragma once

#include <span>

#include "rules/program.h"

namespace statelane::rules {

// In the order in which they are tried on a file, and run on an input.
[[nodiscard]] std::span<const ProgramFormat* const> program_formats();

}  // namespace statelane::rules
