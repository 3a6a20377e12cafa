#include "inputs/capture/decoder.h"

#include "inputs/capture/headers.h"
#include "inputs/capture/links.h"
#include "support/ascii.h"

namespace statelane::inputs::capture {
namespace {

Needs needs_of(const Listener& listener) {
  Needs needs = listener.needs();
  needs.streams = needs.streams || needs.http_messages || needs.http_bodies || needs.messages;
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
  if (!frame.metadata.empty()) {
    context_.listener.on_other_bytes("metadata", frame.stamp, bytes_of(frame.metadata));
  }
  if (!frame.has_packet) return true;
  if (Bytes subframes = subframes_in_frame(frame.link_type, frame.bytes); !subframes.empty()) {
    while (!subframes.empty()) {
      const Bytes subframe = take_subframe(subframes);
      add_frame(subframe, ip_in_subframe(subframe), frame.stamp);
    }
    return true;
  }
  const std::optional<Bytes> ip = ip_in_frame(frame.link_type, frame.bytes);
  if (!ip) report_.add(Cause::link_type, frame.stamp.packet, std::to_string(frame.link_type));
  add_frame(frame.bytes, ip.value_or(Bytes{}), frame.stamp);
  return true;
}

// `ip` is the end of `frame`, or is empty.
void Decoder::add_frame(Bytes frame, Bytes ip, const Stamp& stamp) {
  constexpr std::size_t kChecksumSize = 4;
  Packet packet{stamp};
  if (ip.empty() || !read_ip(ip, packet)) {
    if (!ip.empty()) report_.add(Cause::bad_packet, stamp.packet);
    if (!frame.empty()) context_.listener.on_other_bytes("frame", stamp, frame);
    return;
  }
  const Bytes trailer(packet.ip.payload.data() + packet.ip.payload.size(), ip.data() + ip.size());
  if (packet.missing != 0) report_.add(Cause::cut_packet, stamp.packet);
  add_packet(packet, 0);
  if (trailer.size() > kChecksumSize && text_of(trailer).find_first_not_of('\0') != kNowhere) {
    context_.listener.on_other_bytes("frame trailer", stamp, trailer);
  }
}

void Decoder::add_packet(Packet& packet, unsigned depth) {
  if (depth > kTunnelLimit) {
    return report_.add(Cause::tunnel_depth, packet.stamp.packet, std::to_string(kTunnelLimit));
  }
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
  if (Packet probe{packet.stamp};
      !inner.empty() && read_ip(inner, probe) && probe.missing <= packet.missing) {
    return add_packet(probe, depth + 1);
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
