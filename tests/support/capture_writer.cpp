#include "support/capture_writer.h"

#include <arpa/inet.h>

#include <algorithm>
#include <stdexcept>

#include "support/random.h"

namespace statelane::test {
namespace {

constexpr u8 kFinFlag = 0x01, kSynFlag = 0x02, kAckFlag = 0x10;

std::string in_order(bool big, u64 number, std::size_t size) {
  std::string bytes = big_endian(number, size);
  if (!big) std::reverse(bytes.begin(), bytes.end());
  return bytes;
}

std::string padded_to_words(std::string bytes) {
  bytes.resize((bytes.size() + 3) / 4 * 4);
  return bytes;
}

std::string with_length(const std::string& bytes, std::size_t size) {
  return big_endian(bytes.size(), size) + bytes;
}

std::string address_bytes(const Host& host) {
  const bool v6 = host.address.find(':') != std::string::npos;
  std::string bytes(v6 ? 16 : 4, '\0');
  if (inet_pton(v6 ? AF_INET6 : AF_INET, host.address.c_str(), bytes.data()) != 1) {
    throw std::invalid_argument("not an address: " + host.address);
  }
  return bytes;
}

std::string internet_checksum(std::string_view bytes) {
  u64 sum = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    sum += u64{static_cast<u8>(bytes[at])} << (at % 2 == 0 ? 8 : 0);
  }
  while (sum > 0xFFFF) sum = (sum & 0xFFFF) + (sum >> 16);
  return big_endian(~sum, 2);
}

std::string transport_bytes(const SentPacket& packet) {
  std::string bytes = big_endian(packet.source.port, 2) + big_endian(packet.destination.port, 2);
  std::size_t checksum_at = 0;
  if (packet.protocol == 6) {
    bytes += big_endian(packet.seq, 4) + big_endian(packet.ack, 4) +
             big_endian(0x5000 | packet.flags, 2) + big_endian(packet.window, 2) + big_endian(0, 4);
    checksum_at = 16;
  } else if (packet.protocol == 17) {
    bytes += big_endian(8 + packet.payload.size(), 2) + big_endian(0, 2);
    checksum_at = 6;
  } else if (packet.protocol == 1 || packet.protocol == 58) {
    bytes = big_endian(packet.icmp_type, 1) + big_endian(packet.icmp_code, 1) + big_endian(0, 2) +
            big_endian(packet.icmp_id, 2) + big_endian(packet.icmp_seq, 2);
    checksum_at = 2;
  } else {
    return packet.payload;
  }
  bytes += packet.payload;
  const std::string pseudo_header =
      packet.protocol == 1 ? ""
                           : address_bytes(packet.source) + address_bytes(packet.destination) +
                                 big_endian(packet.protocol, 2) + big_endian(bytes.size(), 4);
  return bytes.replace(checksum_at, 2, internet_checksum(pseudo_header + bytes));
}

// `body` lies at `offset` in the datagram.
std::string with_ip_header(const SentPacket& packet, const std::string& body, std::size_t offset,
                           bool more) {
  const std::string addresses = address_bytes(packet.source) + address_bytes(packet.destination);
  if (addresses.size() == 32) {
    const bool fragment = more || offset != 0;
    const std::string extension = fragment ? big_endian(packet.protocol << 8, 2) +
                                                 big_endian(offset | (more ? 1 : 0), 2) +
                                                 big_endian(packet.id, 4)
                                           : "";
    return big_endian(0x60000000 | packet.tos << 20, 4) +
           big_endian(extension.size() + body.size(), 2) +
           big_endian(fragment ? 44 : packet.protocol, 1) + big_endian(packet.ttl, 1) + addresses +
           extension + body;
  }
  const std::string options = padded_to_words(packet.ip_options);
  const u64 bits = (packet.reserved_bit ? 0x8000 : 0) | (packet.dont_fragment ? 0x4000 : 0) |
                   (more ? 0x2000 : 0);
  std::string header = big_endian(0x45 + options.size() / 4, 1) + big_endian(packet.tos, 1) +
                       big_endian(20 + options.size() + body.size(), 2) + big_endian(packet.id, 2) +
                       big_endian(bits | offset / 8, 2) + big_endian(packet.ttl, 1) +
                       big_endian(packet.protocol, 1) + big_endian(0, 2) + addresses + options;
  return header.replace(10, 2, internet_checksum(header)) + body;
}

// The offsets of the pieces, in the order of sending.
std::vector<std::size_t> piece_offsets(std::size_t size, const Cut& cut) {
  std::vector<std::size_t> offsets;
  for (std::size_t at = 0; at < size; at += cut.size) {
    offsets.insert(offsets.end(), cut.repeated ? 2 : 1, at);
  }
  if (cut.order == Order::reversed) std::reverse(offsets.begin(), offsets.end());
  if (cut.order == Order::shuffled) {
    Random random(cut.seed);
    for (std::size_t left = offsets.size(); left > 1; --left) {
      std::swap(offsets[left - 1], offsets[random.below(left)]);
    }
  }
  return offsets;
}

}  // namespace

std::string big_endian(u64 number, std::size_t size) {
  std::string bytes(size, '\0');
  for (std::size_t at = size; at-- > 0; number >>= 8) bytes[at] = static_cast<char>(number);
  return bytes;
}

std::string ip_bytes(const SentPacket& packet) {
  return with_ip_header(packet, transport_bytes(packet), 0, false);
}

std::string ethernet_bytes(std::string_view ip, const std::vector<u16>& vlans) {
  std::string bytes = big_endian(0x020000000002, 6) + big_endian(0x020000000001, 6);
  for (const u16 vlan : vlans) bytes += big_endian(0x8100, 2) + big_endian(vlan, 2);
  const bool v6 = !ip.empty() && ip[0] >> 4 == 6;
  return (bytes + big_endian(v6 ? 0x86DD : 0x0800, 2)).append(ip);
}

std::string dns_query(std::string_view name) {
  std::string bytes = big_endian(0x123401000001, 6) + big_endian(0, 6);
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find('.', at), name.size());
    bytes += with_length(std::string(name.substr(at, end - at)), 1);
    at = end + 1;
  }
  return bytes + big_endian(0x0000010001, 5);
}

std::string tls_hello(std::string_view server_name) {
  const std::string names = with_length('\0' + with_length(std::string(server_name), 2), 2);
  const std::string extensions =
      big_endian(0x00170000, 4) + big_endian(0, 2) + with_length(names, 2);
  const std::string hello = big_endian(0x0303, 2) + std::string(32, 'r') + big_endian(0, 1) +
                            big_endian(0x0002C02F, 4) + big_endian(0x0100, 2) +
                            with_length(extensions, 2);
  return big_endian(0x160301, 3) + with_length('\x01' + with_length(hello, 3), 2);
}

CaptureWriter& CaptureWriter::add_fragments(const SentPacket& packet, const Cut& cut) {
  const std::string body = transport_bytes(packet);
  for (const std::size_t at : piece_offsets(body.size(), cut)) {
    const bool more = at + cut.size < body.size();
    add_frame(ethernet_bytes(with_ip_header(packet, body.substr(at, cut.size), at, more)));
  }
  return *this;
}

CaptureWriter& CaptureWriter::add_frame(std::string bytes, u16 link_type) {
  frames.push_back({std::move(bytes), link_type, microseconds_});
  microseconds_ += 1000;
  return *this;
}

CaptureWriter& CaptureWriter::wait(double seconds) {
  microseconds_ += static_cast<u64>(seconds * 1e6);
  return *this;
}

std::string CaptureWriter::pcap(bool big, bool nanoseconds) const {
  const auto word = [big](u64 number) { return in_order(big, number, 4); };
  std::string file = word(nanoseconds ? 0xA1B23C4D : 0xA1B2C3D4) + in_order(big, 2, 2) +
                     in_order(big, 4, 2) + word(0) + word(0) + word(262144) +
                     word(frames.empty() ? kEthernet : frames[0].link_type);
  for (const Frame& frame : frames) {
    file += word(frame.microseconds / 1'000'000) +
            word(frame.microseconds % 1'000'000 * (nanoseconds ? 1000 : 1)) +
            word(frame.bytes.size()) + word(frame.bytes.size() + frame.missing) + frame.bytes;
  }
  return file;
}

std::string CaptureWriter::pcapng(bool big) const {
  const auto word = [big](u64 number) { return in_order(big, number, 4); };
  const auto block = [&word](u32 type, const std::string& body) {
    const std::string padded = padded_to_words(body);
    return word(type) + word(padded.size() + 12) + padded + word(padded.size() + 12);
  };
  std::string file = block(0x0A0D0D0A, word(0x1A2B3C4D) + in_order(big, 1, 2) + big_endian(0, 2) +
                                           big_endian(~u64{0}, 8));
  std::vector<u16> interfaces;
  for (const Frame& frame : frames) {
    const std::size_t index =
        std::find(interfaces.begin(), interfaces.end(), frame.link_type) - interfaces.begin();
    if (index == interfaces.size()) {
      interfaces.push_back(frame.link_type);
      file += block(1, in_order(big, frame.link_type, 2) + big_endian(0, 6));
    }
    file += block(6, word(index) + word(frame.microseconds >> 32) + word(frame.microseconds) +
                         word(frame.bytes.size()) + word(frame.bytes.size() + frame.missing) +
                         frame.bytes);
  }
  return file;
}

SentPacket TcpTalk::segment(Side side, std::string_view bytes, u8 flags) {
  const auto own = static_cast<std::size_t>(side);
  SentPacket packet{hosts_[own], hosts_[1 - own], 6, std::string(bytes)};
  packet.seq = next_[own];
  packet.ack = (flags & kAckFlag) != 0 ? next_[1 - own] : 0;
  packet.flags = flags;
  next_[own] += bytes.size() + ((flags & (kSynFlag | kFinFlag)) != 0 ? 1 : 0);
  return packet;
}

TcpTalk& TcpTalk::open() {
  capture_.add(segment(Side::client, {}, kSynFlag));
  capture_.add(segment(Side::server, {}, kSynFlag | kAckFlag));
  capture_.add(segment(Side::client, {}, kAckFlag));
  return *this;
}

TcpTalk& TcpTalk::close() {
  capture_.add(segment(Side::client, {}, kFinFlag | kAckFlag));
  capture_.add(segment(Side::server, {}, kFinFlag | kAckFlag));
  capture_.add(segment(Side::client, {}, kAckFlag));
  return *this;
}

TcpTalk& TcpTalk::send(Side side, std::string_view bytes, const Cut& cut) {
  SentPacket packet = segment(side);
  const u32 first = packet.seq;
  for (const std::size_t at : piece_offsets(bytes.size(), cut)) {
    packet.seq = first + at;
    packet.payload = bytes.substr(at, cut.size);
    capture_.add(packet);
  }
  return lose(side, bytes.size());
}

TcpTalk& TcpTalk::lose(Side side, u32 count) {
  next_[static_cast<std::size_t>(side)] += count;
  return *this;
}

}  // namespace statelane::test
