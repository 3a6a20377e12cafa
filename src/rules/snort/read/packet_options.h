// Reads the options that test a packet's headers.
#pragma once

#include <optional>

#include "rules/snort/read/statements.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// Nothing if the option is of another kind. Throws Fault.
[[nodiscard]] std::optional<FactTest> read_packet_option(const Option& option, Dialect dialect);

}  // namespace statelane::rules::snort
