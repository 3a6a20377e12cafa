// What a scanner is doing. A sampling profiler reads it to share the time out among the stages.
#pragma once

#include <array>
#include <string_view>

#include "support/bytes.h"

namespace statelane::scan {

enum class Stage : u8 { outside, filter, verify, sweep, fallback, carry, report, learn };

inline constexpr std::array<std::string_view, 8> kStageNames{
    "outside", "filter", "verify", "sweep", "fallback", "carry", "report", "learn"};

}  // namespace statelane::scan
