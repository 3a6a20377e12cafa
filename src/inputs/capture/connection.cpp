#include "inputs/capture/connection.h"

#include <utility>

namespace statelane::inputs::capture {
namespace {

bool is_opening(const Packet& packet) noexcept {
  return (packet.tcp.flags & (kSyn | kAck | kRst)) == kSyn;
}

// Of the first packet of a flow.
bool comes_from_server(const Packet& packet) noexcept {
  constexpr u16 kFirstUserPort = 1024, kFirstEphemeralPort = 32768;
  const u16 from = packet.source.port;
  const u16 to = packet.destination.port;
  if (packet.protocol == kTcp) {
    if ((packet.tcp.flags & kSyn) != 0) return (packet.tcp.flags & kAck) != 0;
    const HttpStart start = http_start(packet.payload);
    if (start == HttpStart::request) return false;
    if (start == HttpStart::response) return true;
    if (from < kFirstEphemeralPort && to >= kFirstEphemeralPort) return true;
  }
  return from < kFirstUserPort && to >= kFirstUserPort;
}

}  // namespace

Connection::Connection(Context& context, const Packet& first, u32 slot, u64 number)
    : context_(context),
      flow_{.slot = slot,
            .number = number,
            .protocol = first.protocol,
            .client = first.source,
            .server = first.destination,
            .first = first.stamp} {
  if (comes_from_server(first)) std::swap(flow_.client, flow_.server);
  flow_.established = flow_.midstream = first.protocol == kTcp && !is_opening(first);
}

bool Connection::is_replaced_by(const Packet& packet) const noexcept {
  if (!is_opening(packet)) return false;
  const auto side = static_cast<std::size_t>(direction_of(packet));
  return sides_[side].stream.is_foreign_syn(packet.tcp.seq) ||
         (sides_[0].stream.ended() && sides_[1].stream.ended());
}

void Connection::add(Packet& packet) {
  packet.direction = direction_of(packet);
  update_state(packet);
  if (flow_.packets == 1) context_.listener.on_flow_start(flow_);
  context_.listener.on_packet(&flow_, packet);
  if (!packet.has_transport) return;
  if (packet.protocol == kTcp) {
    add_segment(packet);
  } else if (context_.needs.messages && packet.protocol == kUdp) {
    parse_datagram(packet);
  }
}

void Connection::update_state(const Packet& packet) noexcept {
  flow_.last = packet.stamp;
  ++flow_.packets;
  if (packet.protocol != kTcp) {
    spoke_[static_cast<std::size_t>(packet.direction)] = true;
    flow_.established = spoke_[0] && spoke_[1];
    return;
  }
  if ((packet.tcp.flags & (kSyn | kAck | kRst)) == kAck) flow_.established = true;
  // A reset may be forged or ignored, so data undoes it.
  reset_ = (packet.tcp.flags & kRst) != 0 || (reset_ && packet.payload.empty());
}

void Connection::add_segment(const Packet& packet) {
  const auto side = static_cast<std::size_t>(packet.direction);
  TcpStream& own = sides_[side].stream;
  TcpStream& other = sides_[1 - side].stream;
  if ((packet.tcp.flags & kAck) != 0) {
    if ((packet.tcp.flags & kSyn) != 0) other.start(packet.tcp.ack, true);
    other.acknowledge(packet.tcp.ack, *this);
  }
  own.add(packet, *this);
  while (own.memory() > context_.limits.stream_buffer) {
    context_.report.add(Cause::stream_buffer, packet.stamp.packet);
    own.skip_gap(*this);
  }
  report_end(Direction::to_server);
  report_end(Direction::to_client);
  count_memory();
}

void Connection::report_end(Direction direction) {
  Side& side = sides_[static_cast<std::size_t>(direction)];
  if (!side.stream.ended() || std::exchange(side.end_reported, true)) return;
  if (http_) http_->finish(direction);
  if (context_.needs.streams) context_.listener.on_stream_end(flow_, direction);
}

void Connection::on_bytes(const StreamData& data) {
  const Needs& needs = context_.needs;
  if (!needs.streams) return;
  if (data.gap != 0) context_.report.add(Cause::gap, data.stamp.packet);
  context_.listener.on_stream(flow_, data);
  if (!http_ && (needs.http_messages || needs.http_bodies) &&
      HttpConnection::may_begin(data.bytes)) {
    http_ = std::make_unique<HttpConnection>(context_, flow_);
  }
  if (http_) http_->add(data);
  if (needs.messages) parse_stream(data);
}

void Connection::on_late_bytes(const StreamData& data) {
  if (context_.needs.streams) context_.listener.on_late_bytes(flow_, data);
}

Emit Connection::emitter(Message& message) {
  return [this, &message](std::span<const Bytes> values) {
    message.values = values;
    context_.listener.on_message(flow_, message);
  };
}

void Connection::parse_datagram(const Packet& packet) {
  for (const Protocol* protocol : protocols()) {
    if (protocol->parse_datagram == nullptr) continue;
    Message message{protocol, packet.stamp, packet.direction, packet.payload};
    protocol->parse_datagram(flow_, packet.payload, emitter(message));
  }
}

void Connection::parse_stream(const StreamData& data) {
  auto& parsers = sides_[static_cast<std::size_t>(data.direction)].parsers;
  for (const Protocol* protocol : protocols()) {
    if (protocol->open_stream == nullptr) continue;
    auto open = std::find_if(parsers.begin(), parsers.end(),
                             [&](const auto& entry) { return entry.first == protocol; });
    if (open == parsers.end()) {
      std::unique_ptr<StreamParser> parser = protocol->open_stream(flow_, data.bytes);
      if (!parser) continue;
      open = parsers.emplace(open, protocol, std::move(parser));
    }
    Message message{protocol, data.stamp, data.direction};
    open->second->add(data, emitter(message));
  }
}

void Connection::flush_streams() {
  for (Side& side : sides_) {
    while (side.stream.memory() != 0) side.stream.skip_gap(*this);
  }
  count_memory();
}

void Connection::flush_http() {
  if (!http_) return;
  http_->finish(Direction::to_server);
  http_->finish(Direction::to_client);
  http_->forget_requests();
  count_memory();
}

void Connection::finish() {
  flush_streams();
  flush_http();
  context_.listener.on_flow_end(flow_);
}

void Connection::count_memory() noexcept {
  context_.stream_memory -= stream_memory_;
  context_.http_memory -= http_memory_;
  stream_memory_ = sides_[0].stream.memory() + sides_[1].stream.memory();
  http_memory_ = http_ ? http_->memory() : 0;
  context_.stream_memory += stream_memory_;
  context_.http_memory += http_memory_;
}

}  // namespace statelane::inputs::capture
