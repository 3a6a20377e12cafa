#include "inputs/capture/links.h"

#include <algorithm>
#include <array>

#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {
namespace {

constexpr u16 kTypeIp4 = 0x0800, kTypeIp6 = 0x86DD, kTypeVlan = 0x8100, kTypeOuterVlan = 0x88A8,
              kTypeOldOuterVlan = 0x9100, kTypeMpls = 0x8847, kTypeMplsMulticast = 0x8848,
              kTypePppoe = 0x8864, kTypePpp = 0x880B, kTypeEthernet = 0x6558, kTypeErspan2 = 0x88BE,
              kTypeErspan3 = 0x22EB, kTypeBackbone = 0x88E7, kTypeVnTag = 0x8926,
              kTypeETag = 0x893F, kTypeMacsec = 0x88E5, kTypeNsh = 0x894F, kTypeUnknown = 0xFFFF;
constexpr u16 kWirelessLink = 105, kRadiotapLink = 127;
constexpr std::size_t kEthernetHeader = 14;
constexpr u16 kLongestLength = 1500;  // a type up to this is the length of an 802.3 frame
constexpr u8 kIpInIp = 4, kIp6InIp = 41, kGre = 47;
constexpr u16 kVxlanPort = 4789, kGenevePort = 6081, kGtpPort = 2152;

// For places where no type field announces IP: the version in the first byte has to tell.
Bytes if_ip(Bytes bytes) noexcept {
  return bytes.size() >= 20 && (bytes[0] >> 4 == 4 || bytes[0] >> 4 == 6) ? bytes : Bytes{};
}

Bytes in_ppp(Bytes bytes) noexcept {
  if (bytes.size() >= 2 && be16(bytes, 0) == 0xFF03) bytes = bytes.subspan(2);
  if (!bytes.empty() && bytes[0] == 0) bytes = bytes.subspan(1);  // it may be left out
  return !bytes.empty() && (bytes[0] == 0x21 || bytes[0] == 0x57) ? bytes.subspan(1) : Bytes{};
}

// The bytes that a header wraps, and the EtherType that says what they are.
struct Layer {
  u16 type = kTypeUnknown;
  Bytes bytes;
};

// For a header of `size` bytes that ends in the type of what follows it.
Layer after_header(Bytes bytes, std::size_t size) noexcept {
  return bytes.size() < size ? Layer{} : Layer{be16(bytes, size - 2), bytes.subspan(size)};
}

bool reads_as_ethernet(Bytes bytes) noexcept {
  constexpr std::array kLikely{kTypeIp4,  kTypeIp6,   kTypeVlan,    kTypeOuterVlan,
                               kTypeMpls, kTypePppoe, kTypeBackbone};
  return std::ranges::count(kLikely, after_header(bytes, kEthernetHeader).type) != 0;
}

bool length_fits_ip(Bytes bytes) noexcept {
  constexpr std::size_t kLongestPadding = 26;
  if (if_ip(bytes).empty()) return false;
  const std::size_t length = bytes[0] >> 4 == 4 ? be16(bytes, 2) : 40 + be16(bytes, 4);
  return length <= bytes.size() && bytes.size() - length <= kLongestPadding;
}

// MPLS does not say what follows its labels. It is an IP packet, or a pseudowire: an Ethernet
// frame, with or without a control word of four bytes before it.
Layer after_mpls(Bytes bytes) noexcept {
  while (bytes.size() >= 4 && (bytes[2] & 1) == 0) bytes = bytes.subspan(4);
  bytes = after(bytes, 4);
  if (reads_as_ethernet(after(bytes, 4)) && bytes[0] >> 4 == 0) {
    return {kTypeEthernet, bytes.subspan(4)};
  }
  if (reads_as_ethernet(bytes) && !length_fits_ip(bytes)) return {kTypeEthernet, bytes};
  return {kTypeIp4, if_ip(bytes)};
}

// MACsec may protect a frame without encrypting it.
Layer after_macsec(Bytes bytes) noexcept {
  constexpr u8 kEncrypted = 0x08, kHasChannel = 0x20;
  if (bytes.empty() || (bytes[0] & kEncrypted) != 0) return {};
  return after_header(bytes, (bytes[0] & kHasChannel) != 0 ? 16 : 8);
}

// The Network Service Header of RFC 8300.
Layer after_nsh(Bytes bytes) noexcept {
  constexpr std::array kNext{kTypeUnknown, kTypeIp4, kTypeIp6, kTypeEthernet, kTypeNsh, kTypeMpls};
  if (bytes.size() < 8 || bytes[3] >= kNext.size()) return {};
  const std::size_t size = 4 * (bytes[1] & 0x3FU);
  return size < 8 ? Layer{} : Layer{kNext[bytes[3]], after(bytes, size)};
}

// Removes one header. The result is always shorter, or of an unknown type.
Layer unwrap(const Layer& layer) noexcept {
  const Bytes bytes = layer.bytes;
  switch (layer.type) {
    case kTypeEthernet:
      return after_header(bytes, kEthernetHeader);
    case kTypeVlan:
    case kTypeOuterVlan:
    case kTypeOldOuterVlan:
      return after_header(bytes, 4);
    case kTypeVnTag:
      return after_header(bytes, 6);
    case kTypeETag:
      return after_header(bytes, 8);
    case kTypeBackbone:  // 802.1ah: a service tag, and then the customer's frame
      return after_header(bytes, 4 + kEthernetHeader);
    case kTypeMacsec:
      return after_macsec(bytes);
    case kTypeNsh:
      return after_nsh(bytes);
    case kTypeMpls:
    case kTypeMplsMulticast:
      return after_mpls(bytes);
    case kTypePppoe:
      return {kTypeIp4, in_ppp(after(bytes, 6))};
    case kTypePpp:
      return {kTypeIp4, in_ppp(bytes)};
    default:
      const bool is_snap =
          layer.type <= kLongestLength && bytes.size() >= 8 && be32(bytes, 0) == 0xAAAA0300;
      return is_snap ? after_header(bytes, 8) : Layer{};
  }
}

// Either type of IP will do, since the IP header names its own version.
Bytes in_type(u16 type, Bytes bytes) noexcept {
  Layer layer{type, bytes};
  while (layer.type != kTypeIp4 && layer.type != kTypeIp6 && !layer.bytes.empty()) {
    layer = unwrap(layer);
  }
  return layer.bytes;
}

Bytes in_header(Bytes frame, std::size_t type_at, std::size_t size) noexcept {
  return frame.size() < size ? Bytes{} : in_type(be16(frame, type_at), frame.subspan(size));
}

struct WirelessHeader {
  std::size_t size = 0;  // 0 unless it is that of a data frame that is not encrypted
  bool is_aggregate = false;

  // Some drivers pad the header to a multiple of four bytes.
  [[nodiscard]] std::size_t padded_size() const noexcept { return (size + 3) / 4 * 4; }
};

WirelessHeader wireless_header(Bytes frame) noexcept {
  if (frame.size() < 24 || (frame[0] & 0x0C) != 0x08 || (frame[1] & 0x40) != 0) return {};
  const std::size_t size = (frame[1] & 3) == 3 ? 30 : 24;
  const bool has_qos = (frame[0] & 0x80) != 0;
  if (!has_qos || frame.size() <= size) return {size};
  return {size + ((frame[1] & 0x80) != 0 ? 6 : 2), (frame[size] & 0x80) != 0};
}

Bytes in_wireless(Bytes frame) noexcept {
  const WirelessHeader header = wireless_header(frame);
  if (header.size == 0) return {};
  const Bytes found = in_type(0, after(frame, header.size));
  return found.empty() ? in_type(0, after(frame, header.padded_size())) : found;
}

Bytes after_radiotap(Bytes frame) noexcept {
  return frame.size() < 4 ? Bytes{} : after(frame, load<u16>(&frame[2]));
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
    case kWirelessLink:
      return in_wireless(frame);
    case kRadiotapLink:
      return in_wireless(after_radiotap(frame));
    default:
      return std::nullopt;
  }
}

Bytes subframes_in_frame(u16 link_type, Bytes frame) noexcept {
  if (link_type != kWirelessLink && link_type != kRadiotapLink) return {};
  if (link_type == kRadiotapLink) frame = after_radiotap(frame);
  const WirelessHeader header = wireless_header(frame);
  if (!header.is_aggregate) return {};
  // A subframe has two addresses and a length, and then a SNAP header.
  for (const std::size_t size : {header.size, header.padded_size()}) {
    const Bytes body = after(frame, size + kEthernetHeader);
    if (body.size() >= 4 && be32(body, 0) == 0xAAAA0300) return frame.subspan(size);
  }
  return {};
}

Bytes take_subframe(Bytes& subframes) noexcept {
  const std::size_t size =
      kEthernetHeader + (subframes.size() < kEthernetHeader ? 0 : be16(subframes, 12));
  const Bytes subframe = at_most(subframes, size);
  subframes = after(subframes, (size + 3) / 4 * 4);
  // What is too short for a subframe is the frame's checksum.
  if (subframes.size() <= 4) subframes = {};
  return subframe;
}

Bytes ip_in_subframe(Bytes subframe) noexcept {
  return in_type(0, after(subframe, kEthernetHeader));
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
