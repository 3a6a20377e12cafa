// One member of a capture while it is gathered: its bytes, and which packet carried each.
#pragma once

#include "inputs/capture/packet.h"
#include "inputs/capture/spool.h"
#include "inputs/container.h"

namespace statelane::inputs::capture {

class Part {
 public:
  Part(std::string name, const Endpoint& source, const Endpoint& destination, const Stamp& first);
  // For bytes that belong to no flow.
  Part(std::string name, const Stamp& first);

  // The bytes are not empty.
  void append(Bytes bytes, const Stamp& stamp);
  void spill(const std::shared_ptr<SpillFile>& file);
  [[nodiscard]] Member finish() &&;
  // A copy of the bytes so far, unless too few have come since the last. `number` is one that no
  // other part has been given.
  [[nodiscard]] std::optional<Member> preview(u64 number);

  [[nodiscard]] std::size_t memory() const noexcept { return bytes_.memory() + marks_.memory(); }

 private:
  Location location_;
  Spool bytes_;
  Spool marks_;  // for each packet after the first, where its bytes begin
  u64 last_packet_;
  u64 stream_ = 0;     // see Growth
  u64 previewed_ = 0;  // the size of the last preview
};

}  // namespace statelane::inputs::capture
