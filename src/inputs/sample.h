// Reads typical input, to train or to profile on.
#pragma once

#include <string>
#include <vector>

#include "inputs/input.h"

namespace statelane::inputs {

inline constexpr std::size_t kSampleLimit = std::size_t{64} << 20;

// The files of `paths`, joined. Each gives its start, so that the whole stays within `limit`.
// Throws Error, which names the path and the cause.
[[nodiscard]] std::string read_sample(const std::vector<std::string>& paths, Format format,
                                      std::size_t limit = kSampleLimit);

}  // namespace statelane::inputs
