// Follows one flow: its state, its two streams and the protocols within them.
#pragma once

#include <array>
#include <memory>

#include "inputs/capture/http.h"
#include "inputs/capture/tcp_stream.h"

namespace statelane::inputs::capture {

// What all flows share.
struct Context : HttpContext {
  std::size_t stream_memory = 0;
  std::size_t http_memory = 0;
};

class Connection final : private StreamSink {
 public:
  // Reports nothing yet; `first` is to be added like any other packet.
  Connection(Context& context, const Packet& first, u32 slot, u64 number);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  [[nodiscard]] const Flow& flow() const noexcept { return flow_; }
  // Both sides have ended, or one has reset.
  [[nodiscard]] bool closed() const noexcept {
    return reset_ || (sides_[0].stream.ended() && sides_[1].stream.ended());
  }
  // Whether the packet opens another connection between the same endpoints.
  [[nodiscard]] bool is_replaced_by(const Packet& packet) const noexcept;

  // Sets the packet's direction.
  void add(Packet& packet);
  // Reports what was held back, and then the flow's end.
  void finish();

  // Each gives up what waits, to free its memory.
  void flush_streams();
  void flush_http();
  [[nodiscard]] std::size_t stream_memory() const noexcept { return stream_memory_; }
  [[nodiscard]] std::size_t http_memory() const noexcept { return http_memory_; }

 private:
  struct Side {
    TcpStream stream;
    std::vector<std::pair<const Protocol*, std::unique_ptr<StreamParser>>> parsers;
    bool end_reported = false;
  };

  [[nodiscard]] Direction direction_of(const Packet& packet) const noexcept {
    return packet.source == flow_.client ? Direction::to_server : Direction::to_client;
  }
  void update_state(const Packet& packet) noexcept;
  void add_segment(const Packet& packet);
  void report_end(Direction direction);
  void on_bytes(const StreamData& data) override;
  void on_late_bytes(const StreamData& data) override;
  void parse_datagram(const Packet& packet);
  void parse_stream(const StreamData& data);
  // It passes the values of each message to the listener, as `message`.
  [[nodiscard]] Emit emitter(Message& message);
  void count_memory() noexcept;

  Context& context_;
  Flow flow_;
  bool reset_ = false;
  std::array<bool, 2> spoke_{};
  std::array<Side, 2> sides_{Side{TcpStream(Direction::to_server)},
                             Side{TcpStream(Direction::to_client)}};
  std::unique_ptr<HttpConnection> http_;
  std::size_t stream_memory_ = 0, http_memory_ = 0;  // as counted in the context
};

}  // namespace statelane::inputs::capture
