// Brings the small steps over text into this format's namespace.
#pragma once

#include "rules/words.h"

namespace statelane::rules::spamassassin {

using namespace words;

}  // namespace statelane::rules::spamassassin
