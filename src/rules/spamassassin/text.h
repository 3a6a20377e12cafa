// Brings the small steps over text into this format's namespace.
#pragma once

#include "inputs/mail/line_ends.h"
#include "rules/words.h"

namespace statelane::rules::spamassassin {

namespace mail = inputs::mail;
using namespace words;

}  // namespace statelane::rules::spamassassin
