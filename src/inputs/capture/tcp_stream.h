// Puts the segments of one side of a TCP connection in order.
//
// Positions are sequence numbers widened to 64 bits, so that they never wrap. A gap is waited for
// until the other side acknowledges bytes beyond it, which shows that only the capture lost them.
#pragma once

#include <optional>

#include "inputs/capture/pieces.h"

namespace statelane::inputs::capture {

class StreamSink {
 public:
  virtual ~StreamSink() = default;

  virtual void on_bytes(const StreamData& data) = 0;
  // Bytes of a gap that was given up, or from before the first that were captured.
  virtual void on_late_bytes(const StreamData& data) = 0;
};

class TcpStream {
 public:
  explicit TcpStream(Direction direction) noexcept : direction_(direction) {}

  // Says which byte comes first, unless that is known.
  void start(u32 seq, bool from_handshake);
  void add(const Packet& packet, StreamSink& sink);
  void acknowledge(u32 ack, StreamSink& sink);
  // Gives up the first gap. Some bytes are waiting.
  void skip_gap(StreamSink& sink);

  // Of the bytes that are waiting.
  [[nodiscard]] std::size_t memory() const noexcept { return waiting_.memory(); }
  // All up to a FIN was delivered.
  [[nodiscard]] bool ended() const noexcept { return fin_ && *fin_ <= next_; }
  // Whether a SYN with this number cannot belong to this stream.
  [[nodiscard]] bool is_foreign_syn(u32 seq) const noexcept {
    return next_ != 0 && seq + 1 != first_seq_;
  }

 private:
  struct Hole {
    u64 begin = 0, end = 0;
  };
  static constexpr std::size_t kHolesKept = 16;

  [[nodiscard]] u64 position(u32 seq) const noexcept {
    return next_ + static_cast<u64>(static_cast<std::int32_t>(seq - static_cast<u32>(next_)));
  }
  void skip_to(u64 position);
  void fill_holes(u64 begin, const Packet& packet, StreamSink& sink);
  void deliver(Bytes bytes, const Stamp& stamp, bool whole_packet, StreamSink& sink);
  void drain(StreamSink& sink);

  Direction direction_;
  u32 first_seq_ = 0;
  u64 next_ = 0;  // 0 until the start is known
  u64 delivered_ = 0;
  u64 gap_ = 0;
  std::optional<u64> fin_;
  Pieces waiting_;
  std::vector<Hole> holes_;  // the last that were given up
};

}  // namespace statelane::inputs::capture
