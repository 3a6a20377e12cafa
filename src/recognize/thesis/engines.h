// The papers' algorithms.
#pragma once

#include "recognize/registry.h"

namespace statelane::recognize {

// Any of the thesis's 168, by the name in `parameters`.
[[nodiscard]] std::unique_ptr<DfaEngine> make_composed(const Materials& materials,
                                                       Parameters& parameters);
[[nodiscard]] std::unique_ptr<DfaEngine> make_reordering(const Materials& materials,
                                                         Parameters& parameters);

}  // namespace statelane::recognize
