// Works out from a rule's options what it has to be evaluated on.
#pragma once

#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// What `flow` or the protocol asks for.
enum class Delivery : u8 { none, packets, stream };

// Sets its scope and traits, and narrows its direction to where its buffers exist. Throws
// Unsupported.
void set_scope(Rule& rule, const Rules& rules, Delivery delivery);

}  // namespace statelane::rules::snort
