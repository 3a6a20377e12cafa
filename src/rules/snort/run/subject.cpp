#include "rules/snort/run/subject.h"

#include <algorithm>

#include "rules/snort/run/http_buffers.h"
#include "rules/snort/run/transforms.h"
#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

namespace capture = inputs::capture;

std::optional<View> sip_buffer(Field field, const View& payload) {
  const std::string_view text = payload.bytes;
  const std::size_t line_end = text.find('\n');
  if (payload.skipped != 0 || line_end == std::string_view::npos) return std::nullopt;
  const auto [first, rest] = first_word(text.substr(0, line_end));
  const auto [second, third] = first_word(rest);
  const bool is_response = first == "SIP/2.0";
  if (!is_response && third != "SIP/2.0") return std::nullopt;
  const std::size_t blank = text.find("\n\r\n", line_end);
  if (field == Field::sip_header) return View{text.substr(line_end + 1, blank - line_end)};
  if (field == Field::sip_body) {
    if (blank == std::string_view::npos) return std::nullopt;
    return View{text.substr(blank + 3)};
  }
  if (is_response != (field == Field::sip_status)) return std::nullopt;
  return View{field == Field::sip_method ? first : second};
}

std::optional<View> header_buffer(Field field, const capture::Packet& packet) {
  if (field == Field::ipv4_header || field == Field::ipv6_header) {
    if (packet.ip.version != (field == Field::ipv4_header ? 4 : 6)) return std::nullopt;
    return View{text_of(packet.ip.header)};
  }
  const u8 protocol = field == Field::tcp_header   ? capture::kTcp
                      : field == Field::udp_header ? capture::kUdp
                                                   : capture::kIcmp;
  if (!packet.has_transport || packet.protocol != protocol) return std::nullopt;
  return View{text_of(packet.transport_header)};
}

}  // namespace

void Subject::fill(const Buffer& buffer, Slot& slot) {
  slot.round = round_;
  slot.view = find(buffer, slot.storage);
  if (!slot.view) return;
  for (const Transform transform : buffer.transforms) {
    apply(transform, slot.view->bytes, scratch_);
    slot.storage.swap(scratch_);
    slot.view->bytes = slot.storage;
  }
}

std::optional<View> Subject::find(const Buffer& buffer, std::string& storage) const {
  const Field field = buffer.field;
  if (parts_.http != nullptr) return http_buffer(buffer, *parts_.http, storage);
  if (in_range(field, Field::sip_method, Field::sip_body) && parts_.payload) {
    return sip_buffer(field, *parts_.payload);
  }
  if (in_range(field, Field::ipv4_header, Field::icmp_header) && parts_.packet != nullptr) {
    return header_buffer(field, *parts_.packet);
  }
  if (field == parts_.field && field != Field::payload) return parts_.view;
  return std::nullopt;
}

}  // namespace statelane::rules::snort
