// A hs_scratch_t, and what every scanning call does with one.
#pragma once

#include "hs/runtime/engines.h"

struct hs_scratch {
  static constexpr std::uint32_t kMagic = 0x5C7A7C45;

  std::uint32_t magic = kMagic;
  bool in_use = false;  // catches a callback that scans; another thread only by luck
  statelane::hs::Engines engines;
};

namespace statelane::hs {

[[nodiscard]] inline bool is_scratch(const hs_scratch* scratch) noexcept {
  return scratch != nullptr && is_aligned(scratch) && scratch->magic == hs_scratch::kMagic;
}

[[nodiscard]] inline hs_error_t check_idle(const hs_scratch* scratch) noexcept {
  if (!is_scratch(scratch)) return HS_INVALID;
  return scratch->in_use ? HS_SCRATCH_IN_USE : HS_SUCCESS;
}

inline int drop_match(unsigned /*id*/, unsigned long long /*start*/, unsigned long long /*end*/,
                      unsigned /*flags*/, void* /*context*/) {
  return 0;
}

[[nodiscard]] inline scan::Sink sink_for(match_event_handler on_match, void* context) noexcept {
  return {on_match != nullptr ? on_match : drop_match, context};
}

// Holds the scratch while `run` scans with its engine for `db`.
template <class Run>
[[nodiscard]] hs_error_t with_engine(hs_scratch* scratch, const hs_database& db, Run run) {
  if (const hs_error_t error = check_idle(scratch)) return error;
  struct Hold {
    bool& in_use;
    ~Hold() { in_use = false; }
  };
  scratch->in_use = true;
  const Hold hold{scratch->in_use};
  return guarded([&] {
    return run(scratch->engines.engine_for(db)) == Next::stop ? HS_SCAN_TERMINATED : HS_SUCCESS;
  });
}

}  // namespace statelane::hs
