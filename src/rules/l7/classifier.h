// Gives each connection of a capture to the first protocol whose pattern matches its first packets.
#pragma once

#include <memory>

#include "rules/l7/protocols.h"
#include "rules/program.h"

namespace statelane::rules::l7 {

// The protocols outlive it.
[[nodiscard]] std::unique_ptr<Judge> make_classifier(const Protocols& protocols);

}  // namespace statelane::rules::l7
