// SpamAssassin's .cf files.
#pragma once

#include "rules/program.h"

namespace statelane::rules::spamassassin {

extern const ProgramFormat kFormat;

}  // namespace statelane::rules::spamassassin
