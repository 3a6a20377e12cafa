// The hosts that a message passed, as its Received fields tell, and which of them are trusted.
#pragma once

#include <string>
#include <vector>

#include "inputs/mail/header.h"
#include "rules/spamassassin/settings.h"

namespace statelane::rules::spamassassin {

struct Relay {
  std::string ip, rdns, helo, by, ident, envfrom, id, auth;
  std::size_t field = 0;  // its index in the header
  bool trusted = false;
  bool internal = false;
  bool msa = false;

  // As the X-Spam-Relays pseudo-headers show it.
  [[nodiscard]] std::string text() const;
};

// The latest comes first.
[[nodiscard]] std::vector<Relay> relays_of(const std::vector<inputs::mail::Field>& fields,
                                           const Settings& settings);

}  // namespace statelane::rules::spamassassin
