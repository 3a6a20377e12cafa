// A capture as a container, for plain patterns.
//
// Its members are each side of a TCP connection, cut where bytes are missing; each HTTP body that
// is chunked or compressed; the payload of every other IP packet; and each buffer that a
// protocol decodes, such as the name in a DNS query.
// Connections overlap in time, but members come one by one, so each is given when it has ended.
#pragma once

#include <memory>

#include "inputs/container.h"

namespace statelane::inputs::capture {

// Members that have not ended wait in memory up to this size, and past it in a temporary file.
inline constexpr std::size_t kStreamMemory = 16 << 20;

// The reader is at the capture's start.
[[nodiscard]] std::unique_ptr<Container> open_capture(std::unique_ptr<Reader> reader);
[[nodiscard]] std::unique_ptr<Container> open_capture_within(std::unique_ptr<Reader> reader,
                                                             std::size_t memory);

}  // namespace statelane::inputs::capture
