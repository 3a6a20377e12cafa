// Writes captures for tests.
//
//   CaptureWriter capture;
//   TcpTalk talk(capture, {"10.0.0.1", 40000}, {"10.0.0.2", 80});
//   talk.open().send(Side::client, "GET / HTTP/1.0\r\n\r\n", {.size = 3, .order =
//   Order::reversed}); const std::string file = capture.pcap();
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::test {

struct Host {
  std::string address;  // IPv4 or IPv6
  u16 port = 0;
};

struct SentPacket {
  Host source{"10.0.0.1", 40000}, destination{"10.0.0.2", 80};
  u8 protocol = 6;  // TCP, UDP and both ICMPs get their header; another has only the payload
  std::string payload;

  u8 ttl = 64, tos = 0;
  u32 id = 1;
  bool dont_fragment = false, reserved_bit = false;
  std::string ip_options;  // of IPv4; padded with zeros

  u32 seq = 0, ack = 0;
  u8 flags = 0x18;  // PSH and ACK
  u16 window = 8192;

  u8 icmp_type = 8, icmp_code = 0;
  u16 icmp_id = 0, icmp_seq = 0;
};

enum class Order { forward, reversed, shuffled };

// How bytes are cut into segments or fragments.
struct Cut {
  std::size_t size = 1460;  // of each piece but the last; for fragments, a multiple of 8
  Order order = Order::forward;
  u64 seed = 1;           // of the shuffle
  bool repeated = false;  // each piece is sent twice
};

// The packet from its IP header on.
[[nodiscard]] std::string ip_bytes(const SentPacket& packet);
// An Ethernet frame around an IP packet, with a tag for each VLAN.
[[nodiscard]] std::string ethernet_bytes(std::string_view ip, const std::vector<u16>& vlans = {});
// The low `size` bytes of the number, highest first.
[[nodiscard]] std::string big_endian(u64 number, std::size_t size);
// A DNS message with one question, as UDP carries it.
[[nodiscard]] std::string dns_query(std::string_view name);
// A TLS record with a ClientHello for this server.
[[nodiscard]] std::string tls_hello(std::string_view server_name);

// The first packet is sent at kStartSeconds, and each next one a millisecond later.
class CaptureWriter {
 public:
  static constexpr u64 kStartSeconds = 1'700'000'000;
  static constexpr u16 kEthernet = 1;

  struct Frame {
    std::string bytes;
    u16 link_type = kEthernet;
    u64 microseconds = 0;     // since 1970
    std::size_t missing = 0;  // bytes that were sent, but not captured
  };

  CaptureWriter& add(const SentPacket& packet) {
    return add_frame(ethernet_bytes(ip_bytes(packet)));
  }
  CaptureWriter& udp(const Host& source, const Host& destination, std::string payload) {
    return add({source, destination, 17, std::move(payload)});
  }
  CaptureWriter& add_fragments(const SentPacket& packet, const Cut& cut);
  CaptureWriter& add_frame(std::string bytes, u16 link_type = kEthernet);
  CaptureWriter& wait(double seconds);

  // It has the link type of the first frame.
  [[nodiscard]] std::string pcap(bool big = false, bool nanoseconds = false) const;
  // It has an interface for each link type.
  [[nodiscard]] std::string pcapng(bool big = false) const;

  std::vector<Frame> frames;

 private:
  u64 microseconds_ = kStartSeconds * 1'000'000;
};

enum class Side { client, server };

// One TCP connection. Without open(), it is picked up in the middle.
class TcpTalk {
 public:
  explicit TcpTalk(CaptureWriter& capture, Host client = {"10.0.0.1", 40000},
                   Host server = {"10.0.0.2", 80}, u32 client_seq = 1000, u32 server_seq = 5000)
      : capture_(capture),
        hosts_{std::move(client), std::move(server)},
        next_{client_seq, server_seq} {}

  // Three packets each.
  TcpTalk& open();
  TcpTalk& close();
  TcpTalk& send(Side side, std::string_view bytes, const Cut& cut = {});
  // Bytes that are sent, but not captured.
  TcpTalk& lose(Side side, u32 count);
  // The packet that the side would send next, to alter and add by hand. It counts as sent.
  [[nodiscard]] SentPacket segment(Side side, std::string_view bytes = {}, u8 flags = 0x18);

 private:
  CaptureWriter& capture_;
  std::array<Host, 2> hosts_;
  std::array<u32, 2> next_;
};

}  // namespace statelane::test
