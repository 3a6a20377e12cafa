// Finds the IP packet in a frame or a tunnel. Nothing is copied or allocated, which is why libtins
// is not used: it builds an object on the heap for each layer of each packet.
#pragma once

#include <optional>

#include "inputs/capture/packet.h"

namespace statelane::inputs::capture {

// From the IP header on; empty if the frame holds something else. Nothing for an unknown link type.
[[nodiscard]] std::optional<Bytes> ip_in_frame(u16 link_type, Bytes frame) noexcept;

// The same for a packet whose transport header was read; empty if it is no tunnel.
[[nodiscard]] Bytes ip_in_tunnel(const Packet& packet) noexcept;

}  // namespace statelane::inputs::capture
