// ClamAV's .ndb and .ldb files.
#pragma once

#include "rules/program.h"

namespace statelane::rules::clamav {

extern const ProgramFormat kFormat;

}  // namespace statelane::rules::clamav
