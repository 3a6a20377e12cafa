// Reads the options that test a packet's headers.
#pragma once

#include <optional>

#include "rules/snort/read/statements.h"
#include "rules/snort/read/values.h"

namespace statelane::rules::snort {

struct FactTest {
  Fact fact = Fact::dsize;
  Range range;
  u32 mask = ~u32{0};
};

// Nothing if the option is of another kind. Throws Fault.
[[nodiscard]] std::optional<FactTest> read_packet_option(const Option& option, Dialect dialect);

}  // namespace statelane::rules::snort
