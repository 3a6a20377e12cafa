// Decodes a capture one frame at a time, for a caller that pulls; decode() runs it to the end.
#pragma once

#include "inputs/capture/flow_table.h"
#include "inputs/capture/fragments.h"
#include "inputs/capture/frames.h"

namespace statelane::inputs::capture {

class Decoder {
 public:
  static constexpr unsigned kTunnelLimit = 8;

  // The reader and the listener outlive it.
  Decoder(Reader& reader, Listener& listener, const Limits& limits);

  // False at the end, or once the listener is done. Then call finish(), once.
  [[nodiscard]] bool step();
  [[nodiscard]] Summary finish();
  // Whether step() has a frame to go on with, now or within `timeout`.
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) { return frames_.wait(timeout); }

 private:
  void add_frame(Bytes frame, Bytes ip, const Stamp& stamp);
  void add_packet(Packet& packet, unsigned depth);
  void add_fragment(const Packet& fragment, unsigned depth);
  void add_datagram(Packet& packet, unsigned depth);

  Limits limits_;
  Report report_;
  Context context_;
  FrameReader frames_;
  Defragmenter fragments_;
  FlowTable flows_;
};

}  // namespace statelane::inputs::capture
