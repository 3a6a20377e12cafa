#include "inputs/capture/tcp_stream.h"

#include <algorithm>

#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {

void TcpStream::start(u32 seq, bool from_handshake) {
  if (next_ != 0) return;
  first_seq_ = seq;
  next_ = u64{1} << 32 | seq;
  if (!from_handshake) holes_.push_back({0, next_});
}

void TcpStream::add(const Packet& packet, StreamSink& sink) {
  const u8 flags = packet.tcp.flags;
  // The number in a bare reset is often made up.
  if ((flags & kRst) != 0 && packet.payload.empty()) return;
  const bool syn = (flags & kSyn) != 0;
  const u32 seq = packet.tcp.seq + (syn ? 1 : 0);
  start(seq, syn);
  const u64 begin = position(seq);
  const u64 end = begin + packet.payload.size();
  if ((flags & kFin) != 0) fin_ = end + packet.missing;

  if (begin < next_ && !packet.payload.empty()) fill_holes(begin, packet, sink);
  if (end > next_) {
    const Bytes fresh = after(packet.payload, less_or_zero(next_, begin));
    if (begin <= next_ && (waiting_.empty() || end <= waiting_.first_offset())) {
      deliver(fresh, packet.stamp, begin == next_, sink);
    } else {
      waiting_.add(std::max(begin, next_), fresh, packet.stamp);
    }
    drain(sink);
  }
  // What the snap length cut off will not come.
  if (packet.missing != 0 && end == next_) {
    const u64 sent = end + packet.missing;
    skip_to(waiting_.empty() ? sent : std::min(sent, waiting_.first_offset()));
    drain(sink);
  }
}

void TcpStream::acknowledge(u32 ack, StreamSink& sink) {
  while (!waiting_.empty() && position(ack) > waiting_.first_offset()) skip_gap(sink);
}

void TcpStream::skip_gap(StreamSink& sink) {
  skip_to(waiting_.first_offset());
  drain(sink);
}

void TcpStream::skip_to(u64 position) {
  if (holes_.size() >= kHolesKept) holes_.erase(holes_.begin());
  holes_.push_back({next_, position});
  gap_ += position - next_;
  next_ = position;
}

void TcpStream::fill_holes(u64 begin, const Packet& packet, StreamSink& sink) {
  const u64 end = begin + packet.payload.size();
  for (std::size_t index = holes_.size(); index-- > 0;) {
    const Hole hole = holes_[index];
    const u64 from = std::max(begin, hole.begin);
    const u64 to = std::min(end, hole.end);
    if (from >= to) continue;
    sink.on_late_bytes({.stamp = packet.stamp,
                        .direction = direction_,
                        .bytes = packet.payload.subspan(from - begin, to - from)});
    // What remains of the hole takes its place, so that no byte is told twice.
    auto place = holes_.erase(holes_.begin() + static_cast<std::ptrdiff_t>(index));
    if (to < hole.end) place = holes_.insert(place, {to, hole.end});
    if (hole.begin < from) holes_.insert(place, {hole.begin, from});
  }
  while (holes_.size() > kHolesKept) holes_.erase(holes_.begin());
}

void TcpStream::deliver(Bytes bytes, const Stamp& stamp, bool whole_packet, StreamSink& sink) {
  const StreamData data{stamp, direction_, delivered_, gap_, whole_packet, bytes};
  next_ += bytes.size();
  delivered_ += bytes.size();
  gap_ = 0;
  sink.on_bytes(data);
}

void TcpStream::drain(StreamSink& sink) {
  while (!waiting_.empty() && waiting_.first_offset() == next_) {
    const Pieces::Piece piece = waiting_.take_first();
    deliver(piece.bytes, piece.stamp, false, sink);
  }
}

}  // namespace statelane::inputs::capture
