// What a design holds, and what it will cost.
#pragma once

#include "circuit/design.h"

namespace statelane::circuit {

[[nodiscard]] Circuit::Figures figures_of(const Design& design);
[[nodiscard]] std::string report_of(const Design& design);
// A line for each bit of `match`, with tabs between its fields.
[[nodiscard]] std::string output_map(const Design& design);

}  // namespace statelane::circuit
