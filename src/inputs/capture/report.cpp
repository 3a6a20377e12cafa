#include "inputs/capture/report.h"

#include <fmt/core.h>

#include "support/sizes.h"

namespace statelane::inputs::capture {

void Report::add(Cause cause, u64 packet, std::string_view detail) {
  Entry& entry = entries_[static_cast<std::size_t>(cause)];
  if (entry.count++ == 0 || packet < entry.packet)
    entry = {entry.count, packet, std::string(detail)};
}

void Report::write(Summary& summary) const {
  for (std::size_t index = 0; index < entries_.size(); ++index) {
    const auto& [count, packet, detail] = entries_[index];
    if (count == 0) continue;
    const auto cause = static_cast<Cause>(index);
    const std::string where = count == 1
                                  ? fmt::format(" (at packet {})", packet)
                                  : fmt::format(" ({} times, from packet {})", count, packet);
    (cause < Cause::bad_packet ? summary.troubles : summary.notes)
        .push_back(describe(cause, detail) + where);
  }
}

std::string Report::describe(Cause cause, const std::string& detail) const {
  switch (cause) {
    case Cause::link_type:
      return fmt::format("link type {} is not supported, so its packets were skipped", detail);
    case Cause::tunnel_depth:
      return fmt::format("a packet lies in more than {} tunnels, and was skipped", detail);
    case Cause::flows:
      return fmt::format("the limit of {} open flows was reached, so the oldest was ended",
                         limits_.flows);
    case Cause::stream_buffer:
      return fmt::format("the limit of {} out of order in one TCP stream was reached",
                         size_text(limits_.stream_buffer));
    case Cause::stream_buffers:
      return fmt::format("the limit of {} out of order in all TCP streams was reached",
                         size_text(limits_.stream_buffers));
    case Cause::fragment_buffers:
      return fmt::format("the limit of {} of IP fragments was reached, so the oldest were dropped",
                         size_text(limits_.fragment_buffers));
    case Cause::http_head:
      return fmt::format("the head of an HTTP message passes the limit of {}", detail);
    case Cause::http_buffers:
      return fmt::format("the limit of {} of unfinished HTTP messages was reached",
                         size_text(limits_.http_buffers));
    case Cause::http_expansion:
      return fmt::format("an HTTP body expands past the limit of {}",
                         size_text(limits_.http_expansion));
    case Cause::bad_packet:
      return "a packet has no valid IP header";
    case Cause::cut_packet:
      return "a packet was captured only in part";
    case Cause::lost_fragments:
      return "the capture lacks fragments of an IP datagram";
    case Cause::gap:
      return "the capture lacks bytes of a TCP stream";
    case Cause::http_coding:
      return fmt::format("an HTTP body in the coding '{}' was left as it is", detail);
    case Cause::http_damage:
      return "an HTTP body could not be decoded to its end";
  }
  return {};
}

}  // namespace statelane::inputs::capture
