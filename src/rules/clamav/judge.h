// Gives the signatures that a file matches, in its own bytes or in a form derived from them.
#pragma once

#include <memory>

#include "rules/clamav/catalog.h"
#include "rules/program.h"

namespace statelane::rules::clamav {

// The catalogs outlive the judge.
[[nodiscard]] std::unique_ptr<Judge> make_judge(std::span<const Catalog> catalogs);

}  // namespace statelane::rules::clamav
