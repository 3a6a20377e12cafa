// Lets the scratches of a process share the plans of each database. A database is read-only memory
// of the client's, so a table finds them by the hash of its content. An entry lasts while a scratch
// holds it.
#pragma once

#include <memory>

#include "scan/engine.h"

namespace statelane::hs {

[[nodiscard]] std::shared_ptr<scan::SharedPlan> shared_plan_for(u64 hash);

}  // namespace statelane::hs
