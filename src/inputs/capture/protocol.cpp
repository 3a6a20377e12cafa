#include "inputs/capture/protocol.h"

#include <algorithm>
#include <unordered_map>

#include "support/ascii.h"

namespace statelane::inputs::capture {
namespace {

bool owns(const Protocol& protocol, const BufferType& buffer) {
  return std::any_of(protocol.buffers.begin(), protocol.buffers.end(),
                     [&](const BufferType& own) { return &own == &buffer; });
}

}  // namespace

Service service_of(const Protocol& protocol) {
  const std::span<const Protocol* const> all = protocols();
  return static_cast<Service>(std::find(all.begin(), all.end(), &protocol) - all.begin());
}

std::optional<Service> service_named(std::string_view name) {
  for (const Protocol* protocol : protocols()) {
    if (among(name, protocol->names)) return service_of(*protocol);
  }
  return std::nullopt;
}

Service recognize(const Flow& flow, Direction direction, std::string_view first) {
  if (flow.protocol != kTcp && flow.protocol != kUdp) return Service::unknown;
  const Opening opening{flow, direction, first,
                        first.substr(0, std::min(first.find('\r'), first.find('\n')))};
  const Protocol* best = protocols().front();
  Sign best_sign = Sign::none;
  for (const Protocol* protocol : protocols()) {
    const Sign sign = protocol->recognize == nullptr ? Sign::none : protocol->recognize(opening);
    if (sign <= best_sign) continue;
    best = protocol;
    best_sign = sign;
  }
  return service_of(*best);
}

const BufferType* buffer_named(std::string_view name) {
  static const auto by_name = [] {
    std::unordered_map<std::string_view, const BufferType*> all;
    for (const Protocol* protocol : protocols()) {
      for (const BufferType& buffer : protocol->buffers) {
        for (std::size_t at = 0, end = 0; at < buffer.names.size(); at = end + 1) {
          end = std::min(buffer.names.find(' ', at), buffer.names.size());
          all[buffer.names.substr(at, end - at)] = &buffer;
        }
      }
    }
    return all;
  }();
  const auto found = by_name.find(name);
  return found == by_name.end() ? nullptr : found->second;
}

const FlagSet* flag_set_named(std::string_view name) {
  for (const Protocol* protocol : protocols()) {
    for (const FlagSet& set : protocol->flag_sets) {
      if (among(name, set.names)) return &set;
    }
  }
  return nullptr;
}

const Protocol& protocol_of(const BufferType& buffer) {
  return **std::find_if(protocols().begin(), protocols().end(),
                        [&](const Protocol* protocol) { return owns(*protocol, buffer); });
}

std::optional<View> find_buffer(const BufferType& buffer, std::string_view argument,
                                const Unit& unit, std::string& storage) {
  if (buffer.layer == BufferType::Layer::http) {
    if (unit.http == nullptr) return std::nullopt;
    const bool is_request = unit.http->direction == Direction::to_server;
    using Side = BufferType::Side;
    if (buffer.side == (is_request ? Side::response : Side::request)) return std::nullopt;
    if (buffer.side == Side::request_head && unit.http->request == nullptr) return std::nullopt;
  }
  if (buffer.find != nullptr) return buffer.find(unit, argument, storage);
  if (unit.message == nullptr || !owns(*unit.message->protocol, buffer)) return std::nullopt;
  return View{text_of(unit.message->values[&buffer - unit.message->protocol->buffers.data()])};
}

void decode_escapes(std::string_view text, bool plus_is_space, std::string& result) {
  result.clear();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '%' && at + 2 < text.size() && digit_value(text[at + 1]) < 16 &&
        digit_value(text[at + 2]) < 16) {
      result += static_cast<char>(digit_value(text[at + 1]) * 16 + digit_value(text[at + 2]));
      at += 2;
    } else {
      result += plus_is_space && text[at] == '+' ? ' ' : text[at];
    }
  }
}

}  // namespace statelane::inputs::capture
