// Finds the IP packet in a frame or a tunnel. Nothing is copied or allocated, which is why libtins
// is not used: it builds an object on the heap for each layer of each packet.
#pragma once

#include <optional>

#include "inputs/capture/packet.h"

namespace statelane::inputs::capture {

// Returns the bytes from the IP header on. They are empty if the frame holds something other than
// IP, and there is no result if the link type is unknown.
[[nodiscard]] std::optional<Bytes> ip_in_frame(u16 link_type, Bytes frame) noexcept;

// One 802.11 frame may carry several packets, as the subframes of an aggregate (an A-MSDU). Returns
// all the subframes, or no bytes if the frame is of another kind.
[[nodiscard]] Bytes subframes_in_frame(u16 link_type, Bytes frame) noexcept;
// Removes the first subframe from `subframes`, which is not empty, and returns it.
[[nodiscard]] Bytes take_subframe(Bytes& subframes) noexcept;
[[nodiscard]] Bytes ip_in_subframe(Bytes subframe) noexcept;

// Returns the inner packet of a packet whose transport header was read, or no bytes if it is not a
// tunnel's.
[[nodiscard]] Bytes ip_in_tunnel(const Packet& packet) noexcept;

}  // namespace statelane::inputs::capture
