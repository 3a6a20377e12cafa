// Gathers what went wrong in a capture, so that each cause is told once.
#pragma once

#include <array>
#include <string>

#include "inputs/capture/capture.h"

namespace statelane::inputs::capture {

enum class Cause : u8 {
  // Troubles.
  link_type,
  tunnel_depth,
  flows,
  stream_buffer,
  stream_buffers,
  fragment_buffers,
  http_head,
  http_buffers,
  http_expansion,
  // Notes.
  bad_packet,
  cut_packet,
  lost_fragments,
  gap,
  http_coding,
  http_damage,
};

class Report {
 public:
  explicit Report(const Limits& limits) : limits_(limits) {}

  // Of the details, the first is kept.
  void add(Cause cause, u64 packet, std::string_view detail = {});
  void write(Summary& summary) const;

 private:
  struct Entry {
    u64 count = 0;
    u64 packet = 0;
    std::string detail;
  };

  [[nodiscard]] std::string describe(Cause cause, const std::string& detail) const;

  Limits limits_;
  std::array<Entry, static_cast<std::size_t>(Cause::http_damage) + 1> entries_;
};

}  // namespace statelane::inputs::capture
