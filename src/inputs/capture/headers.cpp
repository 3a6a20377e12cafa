#include "inputs/capture/headers.h"

#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {
namespace {

constexpr u8 kHopByHop = 0, kRouting = 43, kFragment = 44, kAuthentication = 51, kDestination = 60;

Address address_of(Bytes bytes) noexcept {
  Address address;
  address.bytes[10] = address.bytes[11] = 0xFF;
  std::memcpy(address.bytes.data() + 16 - bytes.size(), bytes.data(), bytes.size());
  return address;
}

// A length of 0 is left by segmentation offload, and by jumbograms: the frame's then holds.
void set_payload(Bytes rest, std::size_t length, bool known, Packet& packet) noexcept {
  packet.payload = packet.ip.payload = known ? at_most(rest, length) : rest;
  packet.missing = known ? static_cast<u32>(length - packet.payload.size()) : 0;
}

bool read_ip4(Bytes bytes, Packet& packet) noexcept {
  const std::size_t size = 4 * (bytes[0] & 15U);
  const std::size_t total = be16(bytes, 2);
  if (size < 20 || size > bytes.size() || (total != 0 && total < size)) return false;
  const u16 flags = be16(bytes, 6);
  packet.ip = {.version = 4,
               .ttl = bytes[8],
               .tos = bytes[1],
               .reserved_bit = (flags & 0x8000) != 0,
               .dont_fragment = (flags & 0x4000) != 0,
               .more_fragments = (flags & 0x2000) != 0,
               .fragment_offset = static_cast<u16>(flags << 3),
               .id = be16(bytes, 4),
               .options = bytes.subspan(20, size - 20),
               .header = bytes.first(size)};
  packet.protocol = bytes[9];
  packet.fragment = (flags & 0x3FFF) != 0;
  packet.source.address = address_of(bytes.subspan(12, 4));
  packet.destination.address = address_of(bytes.subspan(16, 4));
  set_payload(bytes.subspan(size), total - size, total != 0, packet);
  return true;
}

bool read_ip6(Bytes bytes, Packet& packet) noexcept {
  constexpr u8 kNoNextHeader = 59;
  if (bytes.size() < 40) return false;
  packet.ip = {.version = 6,
               .ttl = bytes[7],
               .tos = static_cast<u8>(be16(bytes, 0) >> 4),
               .header = bytes.first(40)};
  packet.protocol = bytes[6];
  packet.source.address = address_of(bytes.subspan(8, 16));
  packet.destination.address = address_of(bytes.subspan(24, 16));
  const u16 length = be16(bytes, 4);
  set_payload(bytes.subspan(40), length, length != 0 || packet.protocol == kNoNextHeader, packet);
  return skip_extensions(packet);
}

bool is_extension(u8 protocol) noexcept {
  return protocol == kHopByHop || protocol == kRouting || protocol == kFragment ||
         protocol == kAuthentication || protocol == kDestination;
}

// 0 if there is no whole header.
std::size_t transport_size(u8 protocol, Bytes bytes) noexcept {
  if (protocol == kUdp || protocol == kIcmp || protocol == kIcmp6) return bytes.size() < 8 ? 0 : 8;
  if (protocol != kTcp || bytes.size() < 20) return 0;
  const std::size_t size = 4 * (std::size_t{bytes[12]} >> 4);
  return size >= 20 && size <= bytes.size() ? size : 0;
}

}  // namespace

bool read_ip(Bytes bytes, Packet& packet) noexcept {
  if (bytes.size() < 20) return false;
  if (bytes[0] >> 4 == 4) return read_ip4(bytes, packet);
  return bytes[0] >> 4 == 6 && read_ip6(bytes, packet);
}

bool skip_extensions(Packet& packet) noexcept {
  IpFields& ip = packet.ip;
  while (!packet.fragment && is_extension(packet.protocol)) {
    const Bytes bytes = ip.payload;
    if (bytes.size() < 8) return false;
    std::size_t size =
        packet.protocol == kAuthentication ? 4 * (bytes[1] + 2U) : 8 * (bytes[1] + 1U);
    if (packet.protocol == kFragment) {
      size = 8;
      ip.fragment_offset = be16(bytes, 2) & 0xFFF8;
      ip.more_fragments = (bytes[3] & 1) != 0;
      ip.id = be32(bytes, 4);
      packet.fragment = ip.more_fragments || ip.fragment_offset != 0;
    }
    if (size > bytes.size()) return false;
    packet.protocol = bytes[0];
    ip.header = {ip.header.data(), ip.header.size() + size};
    packet.payload = ip.payload = bytes.subspan(size);
  }
  return true;
}

void read_transport(Packet& packet) noexcept {
  const Bytes bytes = packet.ip.payload;
  const std::size_t size = transport_size(packet.protocol, bytes);
  if (size == 0) return;
  packet.has_transport = true;
  packet.transport_header = bytes.first(size);
  packet.payload = bytes.subspan(size);
  if (packet.protocol == kIcmp || packet.protocol == kIcmp6) {
    packet.icmp = {bytes[0], bytes[1], be16(bytes, 4), be16(bytes, 6)};
    return;
  }
  packet.source.port = be16(bytes, 0);
  packet.destination.port = be16(bytes, 2);
  if (packet.protocol == kTcp) {
    packet.tcp = {be32(bytes, 4), be32(bytes, 8), be16(bytes, 14), bytes[13]};
  } else if (const u16 length = be16(bytes, 4); length >= size) {
    packet.payload = at_most(packet.payload, length - size);
  }
}

}  // namespace statelane::inputs::capture
