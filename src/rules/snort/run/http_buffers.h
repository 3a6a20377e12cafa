// The buffers of an HTTP message, as each dialect defines them.
#pragma once

#include <optional>
#include <string>

#include "inputs/capture/messages.h"
#include "rules/snort/buffers.h"

namespace statelane::rules::snort {

// Before any transform. It points into the message or into `storage`. The payload of a message is
// its head as it was sent, then its decoded body.
[[nodiscard]] std::optional<View> http_buffer(const Buffer& buffer,
                                              const inputs::capture::HttpMessage& message,
                                              std::string& storage);

}  // namespace statelane::rules::snort
