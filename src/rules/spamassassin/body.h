// What body and rawbody rules see. Each string is matched by itself.
#pragma once

#include <string>
#include <vector>

#include "inputs/mail/message.h"
#include "rules/spamassassin/settings.h"

namespace statelane::rules::spamassassin {

struct Body {
  std::vector<std::string> paragraphs;  // rendered, each on one line; without the subject
  std::vector<std::string> chunks;      // of the text parts, with only transfer encodings undone
  std::vector<std::string> links;       // in HTML's attributes
};

[[nodiscard]] Body body_of(const inputs::mail::Message& message, const Settings& settings);

}  // namespace statelane::rules::spamassassin
