// Reads the IP, TCP, UDP and ICMP headers of a packet. Checksums are not verified, since a capture
// made on the sender holds none that are right.
#pragma once

#include "inputs/capture/packet.h"

namespace statelane::inputs::capture {

// Sets the addresses, `protocol`, `fragment`, `ip`, `payload` and `missing`. False if the header is
// malformed or incomplete.
[[nodiscard]] bool read_ip(Bytes bytes, Packet& packet) noexcept;

// Moves `ip.payload` past IPv6's extension headers, up to that of a fragment.
[[nodiscard]] bool skip_extensions(Packet& packet) noexcept;

// Sets the ports and what else the protocol has, and narrows `payload`.
void read_transport(Packet& packet) noexcept;

}  // namespace statelane::inputs::capture
