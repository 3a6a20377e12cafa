// A testbench that compares the module's ports with the model's, in every clock.
#pragma once

#include "circuit/design.h"

namespace statelane::circuit {

inline constexpr std::size_t kMaxTestBytes = 65536;

// The testbench and its vectors. Throws Error if a packet is empty, or all pass kMaxTestBytes.
[[nodiscard]] std::vector<Circuit::File> testbench_files(const Design& design,
                                                         const std::vector<std::string>& packets);

}  // namespace statelane::circuit
