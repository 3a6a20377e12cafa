// The papers' algorithms.
#pragma once

#include "recognize/registry.h"

namespace statelane::recognize {

// Any of the thesis's 168, by the name in `parameters`.
[[nodiscard]] std::unique_ptr<DfaEngine> make_composed(const Materials& materials,
                                                       Parameters& parameters);
// The blocks of code that DSA and AVC move, each called and returning, but left where they are.
[[nodiscard]] std::unique_ptr<DfaEngine> make_called(const Materials& materials,
                                                     Parameters& parameters);

// The other data structures that the thesis's last chapter proposes.
[[nodiscard]] std::unique_ptr<DfaEngine> make_lists(const Materials& materials,
                                                    Parameters& parameters);
[[nodiscard]] std::unique_ptr<DfaEngine> make_trees(const Materials& materials,
                                                    Parameters& parameters);

[[nodiscard]] std::unique_ptr<DfaEngine> make_prefetched_reordering(const Materials& materials,
                                                                    Parameters& parameters);
[[nodiscard]] std::unique_ptr<DfaEngine> make_reordering(const Materials& materials,
                                                         Parameters& parameters);

}  // namespace statelane::recognize
