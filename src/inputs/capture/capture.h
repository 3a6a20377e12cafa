// Reads a pcap or pcapng capture, and tells a listener of its packets, streams and messages.
//
// For each packet the order is: on_flow_start() if it is the first of its flow, on_packet(), then
// on_stream() for each piece that it puts in order, each followed by the messages that
// the piece completes. All bytes that an event points to last only as long as the call.
#pragma once

#include <string>
#include <vector>

#include "inputs/capture/protocol.h"
#include "inputs/reader.h"

namespace statelane::inputs::capture {

// Work that no listener needs is left out.
struct Needs {
  bool streams = true;        // on_stream(); the others imply it
  bool http_messages = true;  // on_http()
  bool http_bodies = true;    // on_http_body()
  bool messages = true;       // on_message()
};

// What a listener throws passes through decode().
class Listener {
 public:
  virtual ~Listener() = default;

  [[nodiscard]] virtual Needs needs() const { return {}; }
  // Asked before each packet. After a yes, no more events come.
  [[nodiscard]] virtual bool done() const { return false; }
  // The input has nothing more for now, as a live capture in a pipe may.
  virtual void on_pause() {}

  // Bytes of the file that belong to no IP packet. `name` says what they are: "frame" for a frame
  // that holds none, "frame trailer" for what follows one, or "metadata" of a pcapng file.
  virtual void on_other_bytes(std::string_view /*name*/, const Stamp& /*stamp*/, Bytes /*bytes*/) {}

  virtual void on_flow_start(const Flow& /*flow*/) {}
  // `flow` is null only for a fragment.
  virtual void on_packet(const Flow* /*flow*/, const Packet& /*packet*/) {}
  virtual void on_stream(const Flow& /*flow*/, const StreamData& /*data*/) {}
  // All up to the side's FIN was delivered.
  virtual void on_stream_end(const Flow& /*flow*/, Direction /*direction*/) {}
  // Bytes that no stream will hold, since later ones were already delivered. They have no offset.
  virtual void on_late_bytes(const Flow& /*flow*/, const StreamData& /*data*/) {}
  virtual void on_http(const Flow& /*flow*/, const HttpMessage& /*message*/) {}
  virtual void on_http_body(const Flow& /*flow*/, const HttpBodyData& /*data*/) {}
  virtual void on_message(const Flow& /*flow*/, const Message& /*message*/) {}
  // Some time after the flow closed or fell idle, or at the end of the capture.
  virtual void on_flow_end(const Flow& /*flow*/) {}
};

struct Limits {
  std::size_t flows = 1 << 16;              // open at once
  std::size_t stream_buffer = 4 << 20;      // bytes that came out of order, for a side of a flow
  std::size_t stream_buffers = 64 << 20;    // the same, for all flows
  std::size_t fragment_buffers = 16 << 20;  // bytes of incomplete datagrams
  std::size_t http_buffers = 128 << 20;     // bytes of HTTP messages that have not ended
  std::size_t http_expansion = 256 << 20;   // bytes that one compressed body may give
};

// Each message gives the cause alone, and each cause comes once.
struct Summary {
  u64 packets = 0;
  u64 flows = 0;
  // The file is truncated or damaged, or a limit was reached: a match may have been hidden.
  std::vector<std::string> troubles;
  // Worth a warning, but all that the file holds was read.
  std::vector<std::string> notes;
};

// Whether a file that begins with these bytes is a capture. It takes up to 12 to tell.
[[nodiscard]] bool is_capture(Bytes head) noexcept;

// Goes as far as the capture does, and ends every flow. What `reader` throws becomes a trouble.
[[nodiscard]] Summary decode(Reader& reader, Listener& listener, const Limits& limits = {});

}  // namespace statelane::inputs::capture
