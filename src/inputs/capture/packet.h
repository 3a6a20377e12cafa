// What a capture's listener is told of packets, and of the flows that they belong to.
#pragma once

#include <array>
#include <compare>
#include <string>

#include "support/bytes.h"

namespace statelane::inputs::capture {

inline constexpr u8 kIcmp = 1, kTcp = 6, kUdp = 17, kIcmp6 = 58;

inline constexpr u8 kFin = 0x01, kSyn = 0x02, kRst = 0x04, kAck = 0x10;

// In network order. IPv4 is mapped into IPv6, as ::ffff:a.b.c.d, so that one ordering serves both.
struct Address {
  std::array<u8, 16> bytes{};

  [[nodiscard]] bool is_v4() const noexcept {
    return load<u64>(bytes.data()) == 0 && load<u32>(bytes.data() + 8) == 0xFFFF0000;
  }
  friend auto operator<=>(const Address&, const Address&) = default;
};

struct Endpoint {
  Address address;
  u16 port = 0;  // of TCP and UDP; else 0

  friend auto operator<=>(const Endpoint&, const Endpoint&) = default;
};

// Since 1970, in UTC.
struct Time {
  u64 seconds = 0;
  u32 nanoseconds = 0;
};

struct Stamp {
  u64 packet = 0;  // from 1, counting every packet of the file, as Wireshark does
  Time time;
};

// "10.0.0.1" and "2001:db8::1".
[[nodiscard]] std::string to_string(const Address& address);
// "10.0.0.1:80" and "[2001:db8::1]:80"; the address alone if the port is 0.
[[nodiscard]] std::string to_string(const Endpoint& endpoint);

enum class Direction : u8 { to_server, to_client };

// The packets of one protocol between two endpoints. The client is the sender of the SYN or, where
// that was not captured, the likelier one by the ports, or the first to speak.
struct Flow {
  // Small, and given to another flow after Listener::on_flow_end(). Each listener keeps its own
  // state for the flow in a vector, at this index.
  u32 slot = 0;
  u64 number = 0;  // from 1, in the order of first packets
  u8 protocol = 0;
  // TCP: the handshake is complete, or the flow was picked up in the middle. Others: both sides
  // have spoken.
  bool established = false;
  bool midstream = false;  // TCP whose SYN was not captured
  Endpoint client, server;
  Stamp first, last;
  u64 packets = 0;  // so far, the current one included

  [[nodiscard]] const Endpoint& source(Direction direction) const noexcept {
    return direction == Direction::to_server ? client : server;
  }
  [[nodiscard]] const Endpoint& destination(Direction direction) const noexcept {
    return direction == Direction::to_server ? server : client;
  }
};

struct IpFields {
  u8 version = 0;
  u8 ttl = 0;  // or the hop limit
  u8 tos = 0;  // or the traffic class
  bool reserved_bit = false, dont_fragment = false, more_fragments = false;
  u16 fragment_offset = 0;  // in bytes
  u32 id = 0;               // for IPv6, that of the fragment header
  Bytes options;            // IPv4's, as they are in the header
  Bytes header;             // with options or extension headers
  Bytes payload;            // all that follows the header
};

struct TcpFields {
  u32 seq = 0, ack = 0;
  u16 window = 0;
  u8 flags = 0;
};

// Also of ICMPv6.
struct IcmpFields {
  u8 type = 0, code = 0;
  u16 id = 0, seq = 0;  // bytes 4 to 7 of the header, whatever the type
};

// An IP packet. Of a tunnel, it is the innermost one.
struct Packet {
  Stamp stamp;
  Endpoint source, destination;
  Direction direction = Direction::to_server;
  u8 protocol = 0;
  // A piece of a datagram: it has IP fields only, and no flow. Once all pieces are there, the
  // datagram follows as another packet, which has the stamp of the last and is `reassembled`.
  bool fragment = false;
  bool reassembled = false;
  // A whole TCP, UDP or ICMP header was read. If not, `payload` is `ip.payload`.
  bool has_transport = false;
  IpFields ip;
  TcpFields tcp;
  IcmpFields icmp;
  Bytes transport_header;
  Bytes payload;
  u32 missing = 0;  // bytes after the payload that were sent, but not captured
};

// The next bytes of one side of a TCP connection, all from one packet. Each byte comes once, and
// in order. Where segments overlap, the first to arrive wins.
struct StreamData {
  Stamp stamp;  // of the packet that carried them, which may have come before its turn
  Direction direction = Direction::to_server;
  u64 offset = 0;  // the number of bytes that were delivered before these
  u64 gap = 0;     // the number of bytes just before these that the capture lacks
  // They are the whole payload of the packet that was last given to Listener::on_packet().
  bool whole_packet = false;
  Bytes bytes;  // never empty
};

}  // namespace statelane::inputs::capture
