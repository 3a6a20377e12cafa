// The reader of binary numbers, which the containers share.
#pragma once

#include "inputs/numbers.h"

namespace statelane::rules::clamav {

using inputs::Numbers;

}  // namespace statelane::rules::clamav
