#include "inputs/capture/links.h"

#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {
namespace {

constexpr u16 kTypeIp4 = 0x0800, kTypeIp6 = 0x86DD, kTypeVlan = 0x8100, kTypeOuterVlan = 0x88A8,
              kTypeOldOuterVlan = 0x9100, kTypeMpls = 0x8847, kTypeMplsMulticast = 0x8848,
              kTypePppoe = 0x8864, kTypePpp = 0x880B, kTypeEthernet = 0x6558, kTypeErspan2 = 0x88BE,
              kTypeErspan3 = 0x22EB;
constexpr u16 kLongestLength = 1500;  // a type up to this is the length of an 802.3 frame
constexpr u8 kIpInIp = 4, kIp6InIp = 41, kGre = 47;
constexpr u16 kVxlanPort = 4789, kGenevePort = 6081, kGtpPort = 2152;

// Where no type field says so, the version has to.
Bytes if_ip(Bytes bytes) noexcept {
  return bytes.size() >= 20 && (bytes[0] >> 4 == 4 || bytes[0] >> 4 == 6) ? bytes : Bytes{};
}

Bytes in_ppp(Bytes bytes) noexcept {
  if (bytes.size() >= 2 && be16(bytes, 0) == 0xFF03) bytes = bytes.subspan(2);
  if (!bytes.empty() && bytes[0] == 0) bytes = bytes.subspan(1);  // it may be left out
  return !bytes.empty() && (bytes[0] == 0x21 || bytes[0] == 0x57) ? bytes.subspan(1) : Bytes{};
}

Bytes in_mpls(Bytes bytes) noexcept {
  while (bytes.size() >= 4 && (bytes[2] & 1) == 0) bytes = bytes.subspan(4);
  return if_ip(after(bytes, 4));
}

Bytes in_type(u16 type, Bytes bytes) noexcept {
  for (;;) {
    std::size_t header = 0;  // one that ends in the next type
    switch (type) {
      case kTypeIp4:
      case kTypeIp6:
        return bytes;
      case kTypeMpls:
      case kTypeMplsMulticast:
        return in_mpls(bytes);
      case kTypePppoe:
        return in_ppp(after(bytes, 6));
      case kTypePpp:
        return in_ppp(bytes);
      case kTypeVlan:
      case kTypeOuterVlan:
      case kTypeOldOuterVlan:
        header = 4;
        break;
      case kTypeEthernet:
        header = 14;
        break;
      default:  // SNAP
        if (type > kLongestLength || bytes.size() < 8 || be32(bytes, 0) != 0xAAAA0300) return {};
        header = 8;
    }
    if (bytes.size() < header) return {};
    type = be16(bytes, header - 2);
    bytes = bytes.subspan(header);
  }
}

Bytes in_header(Bytes frame, std::size_t type_at, std::size_t size) noexcept {
  return frame.size() < size ? Bytes{} : in_type(be16(frame, type_at), frame.subspan(size));
}

// Only data frames in the clear.
Bytes in_wireless(Bytes frame) noexcept {
  if (frame.size() < 24 || (frame[0] & 0x0C) != 0x08 || (frame[1] & 0x40) != 0) return {};
  std::size_t size = (frame[1] & 3) == 3 ? 30 : 24;
  if ((frame[0] & 0x80) != 0) size += (frame[1] & 0x80) != 0 ? 6 : 2;
  const Bytes found = in_type(0, after(frame, size));
  return found.empty() ? in_type(0, after(frame, (size + 3) / 4 * 4)) : found;  // drivers may pad
}

Bytes in_gre(Bytes bytes) noexcept {
  if (bytes.size() < 4) return {};
  const bool numbered = (bytes[0] & 0x10) != 0;
  const int words = std::popcount(bytes[0] & 0xB0U) + ((bytes[1] & 0x87) == 0x81 ? 1 : 0);
  const Bytes rest = after(bytes, 4 + 4 * words);
  const u16 type = be16(bytes, 2);
  if (type == kTypeErspan2) return in_type(kTypeEthernet, after(rest, numbered ? 8 : 0));
  if (type == kTypeErspan3 && rest.size() >= 12) {
    return in_type(kTypeEthernet, after(rest, (rest[11] & 1) != 0 ? 20 : 12));
  }
  return in_type(type, rest);
}

Bytes in_gtp(Bytes bytes) noexcept {
  if ((bytes[0] & 0xF0) != 0x30 || bytes[1] != 0xFF) return {};
  std::size_t size = (bytes[0] & 7) != 0 ? 12 : 8;
  while ((bytes[0] & 4) != 0 && size < bytes.size() && bytes[size - 1] != 0) {
    if (bytes[size] == 0) return {};
    size += 4 * std::size_t{bytes[size]};
  }
  return after(bytes, size);
}

Bytes in_udp(u16 port, Bytes bytes) noexcept {
  if (bytes.size() < 8) return {};
  if (port == kVxlanPort && (bytes[0] & 8) != 0) return in_type(kTypeEthernet, bytes.subspan(8));
  if (port == kGenevePort && bytes[0] < 0x40) {
    return in_type(be16(bytes, 2), after(bytes, 8 + 4 * bytes[0]));
  }
  return port == kGtpPort ? in_gtp(bytes) : Bytes{};
}

}  // namespace

std::optional<Bytes> ip_in_frame(u16 link_type, Bytes frame) noexcept {
  switch (link_type) {
    case 1:
      return in_type(kTypeEthernet, frame);
    case 0:  // BSD loopback
    case 108:
      return if_ip(after(frame, 4));
    case 12:  // raw IP
    case 14:
    case 101:
    case 228:
    case 229:
      return frame;
    case 113:  // Linux cooked
      return in_header(frame, 14, 16);
    case 276:  // Linux cooked, version 2
      return in_header(frame, 0, 20);
    case 9:
    case 50:
      return in_ppp(frame);
    case 51:
      return in_type(kTypePppoe, frame);
    case 104:  // Cisco HDLC
      return in_header(frame, 2, 4);
    case 105:
      return in_wireless(frame);
    case 127:  // radiotap
      return frame.size() < 4 ? Bytes{} : in_wireless(after(frame, load<u16>(&frame[2])));
    default:
      return std::nullopt;
  }
}

Bytes ip_in_tunnel(const Packet& packet) noexcept {
  switch (packet.protocol) {
    case kIpInIp:
    case kIp6InIp:
      return if_ip(packet.payload);
    case kGre:
      return if_ip(in_gre(packet.payload));
    case kUdp:
      return if_ip(in_udp(packet.destination.port, packet.payload));
    default:
      return {};
  }
}

}  // namespace statelane::inputs::capture
