// A design as a Verilog module.
#pragma once

#include "circuit/design.h"

namespace statelane::circuit {

// The module, and then its memory images.
[[nodiscard]] std::vector<Circuit::File> module_files(const Design& design);

}  // namespace statelane::circuit
