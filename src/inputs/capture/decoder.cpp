#include "inputs/capture/decoder.h"

#include "inputs/capture/headers.h"
#include "inputs/capture/links.h"

namespace statelane::inputs::capture {
namespace {

Needs needs_of(const Listener& listener) {
  Needs needs = listener.needs();
  needs.streams = needs.streams || needs.http_messages || needs.http_bodies || needs.names;
  return needs;
}

}  // namespace

Decoder::Decoder(Reader& reader, Listener& listener, const Limits& limits)
    : limits_(limits),
      report_(limits),
      context_{{listener, needs_of(listener), limits_, report_}},
      frames_(reader, [&listener] { listener.on_pause(); }),
      fragments_(limits.fragment_buffers, report_),
      flows_(context_) {}

bool Decoder::step() {
  Frame frame;
  if (context_.listener.done() || !frames_.next(frame)) return false;
  const std::optional<Bytes> ip = ip_in_frame(frame.link_type, frame.bytes);
  if (!ip) {
    report_.add(Cause::link_type, frame.stamp.packet, std::to_string(frame.link_type));
  } else if (!ip->empty()) {
    add_ip(*ip, frame.stamp, 0);
  }
  return true;
}

void Decoder::add_ip(Bytes bytes, const Stamp& stamp, unsigned depth) {
  if (depth > kTunnelLimit) {
    return report_.add(Cause::tunnel_depth, stamp.packet, std::to_string(kTunnelLimit));
  }
  Packet packet{stamp};
  if (!read_ip(bytes, packet)) return report_.add(Cause::bad_packet, stamp.packet);
  if (packet.missing != 0 && depth == 0) report_.add(Cause::cut_packet, stamp.packet);
  if (packet.fragment) return add_fragment(packet, depth);
  add_datagram(packet, depth);
}

void Decoder::add_fragment(const Packet& fragment, unsigned depth) {
  context_.listener.on_packet(nullptr, fragment);
  std::vector<u8> storage;
  std::optional<Packet> whole = fragments_.add(fragment, storage);
  if (!whole) return;
  if (whole->ip.version == 6 && (!skip_extensions(*whole) || whole->fragment)) {
    return report_.add(Cause::bad_packet, fragment.stamp.packet);
  }
  add_datagram(*whole, depth);
}

void Decoder::add_datagram(Packet& packet, unsigned depth) {
  read_transport(packet);
  const Bytes inner = ip_in_tunnel(packet);
  // Other traffic may use a tunnel's port.
  if (Packet probe; !inner.empty() && read_ip(inner, probe) && probe.missing <= packet.missing) {
    return add_ip(inner, packet.stamp, depth + 1);
  }
  flows_.add(packet);
}

Summary Decoder::finish() {
  if (!context_.listener.done()) {
    fragments_.finish();
    flows_.finish();
  }
  Summary summary{frames_.count(), flows_.count()};
  if (!frames_.trouble().empty()) summary.troubles.push_back(frames_.trouble());
  report_.write(summary);
  return summary;
}

Summary decode(Reader& reader, Listener& listener, const Limits& limits) {
  Decoder decoder(reader, listener, limits);
  while (decoder.step()) {
  }
  return decoder.finish();
}

}  // namespace statelane::inputs::capture
