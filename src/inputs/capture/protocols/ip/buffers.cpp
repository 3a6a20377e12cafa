// The buffers that belong to no application protocol: payloads, files and the headers of packets.
#include "inputs/capture/protocol.h"

namespace statelane::inputs::capture {
namespace {

// The payload of an HTTP message is its head as it was sent, and then its decoded body.
std::optional<View> unit_payload(const Unit& unit, std::string_view /*argument*/,
                                 std::string& storage) {
  if (unit.http == nullptr) return unit.payload;
  const HttpMessage& message = *unit.http;
  const HttpHead& head = *message.head;
  if (message.body_offset != 0) {
    const u64 head_size = head.line.size() + 2 + head.raw_headers.size();
    return View{text_of(message.body), head_size + message.body_offset, !message.last};
  }
  storage.assign(text_of(head.line)).append("\r\n").append(text_of(head.raw_headers));
  storage += text_of(message.body);
  return View{storage, 0, !message.last};
}

std::optional<View> unit_file(const Unit& unit, std::string_view /*argument*/,
                              std::string& /*storage*/) {
  return unit.http != nullptr ? unit.http->body_view() : unit.file;
}

template <u8 Version>
std::optional<View> ip_header(const Unit& unit, std::string_view /*argument*/,
                              std::string& /*storage*/) {
  if (unit.packet == nullptr || unit.packet->ip.version != Version) return std::nullopt;
  return View{text_of(unit.packet->ip.header)};
}

template <u8 Number>
std::optional<View> transport_header(const Unit& unit, std::string_view /*argument*/,
                                     std::string& /*storage*/) {
  const Packet* packet = unit.packet;
  if (packet == nullptr || !packet->has_transport || packet->protocol != Number) return {};
  return View{text_of(packet->transport_header)};
}

constexpr BufferType kIpBuffers[] = {
    {"pkt_data raw_data", BufferType::Layer::payload, unit_payload},
    {.names = "file.data file_data",
     .layer = BufferType::Layer::file,
     .find = unit_file,
     .is_body = true,
     .is_verbatim = true},
    {"ipv4.hdr", BufferType::Layer::packet, ip_header<4>},
    {"ipv6.hdr", BufferType::Layer::packet, ip_header<6>},
    {"tcp.hdr", BufferType::Layer::packet, transport_header<kTcp>},
    {"udp.hdr", BufferType::Layer::packet, transport_header<kUdp>},
    {"icmpv4.hdr", BufferType::Layer::packet, transport_header<kIcmp>},
};

}  // namespace

extern const Protocol kIp{.buffers = kIpBuffers};

}  // namespace statelane::inputs::capture
