// The algorithms that are not in the papers.
#pragma once

#include "recognize/fast/hot_table.h"
#include "recognize/registry.h"

namespace statelane::recognize {

[[nodiscard]] std::unique_ptr<DfaEngine> make_automatic(const Materials& materials,
                                                        Parameters& parameters);

[[nodiscard]] std::unique_ptr<DfaEngine> make_hot(const Materials& materials,
                                                  Parameters& parameters);
[[nodiscard]] std::shared_ptr<const HotTable> make_hot_table(const Materials& materials);
[[nodiscard]] u32 usual_lanes(const HotTable& table) noexcept;
// `lanes` is 1, or a number that the table has a lockstep for.
[[nodiscard]] std::unique_ptr<DfaEngine> hot_engine(const Materials& materials,
                                                    std::shared_ptr<const HotTable> table,
                                                    u32 lanes);

[[nodiscard]] bool fits_pairs(const Dfa& dfa) noexcept;
[[nodiscard]] std::unique_ptr<DfaEngine> make_pairs(const Materials& materials,
                                                    Parameters& parameters);

[[nodiscard]] bool fits_shuffle(const Dfa& dfa) noexcept;
[[nodiscard]] std::unique_ptr<DfaEngine> make_shuffle(const Materials& materials,
                                                      Parameters& parameters);

}  // namespace statelane::recognize
