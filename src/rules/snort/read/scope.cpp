#include "rules/snort/read/scope.h"

#include <set>

#include "rules/snort/read/values.h"

namespace statelane::rules::snort {
namespace {

bool is_anchored(const Step& step, const Rules& rules) {
  if (step.buffer == kDecoded) return false;
  if (step.buffer != kPayload) return true;
  if (step.after != kNoStep) return false;
  if (const auto* content = std::get_if<Literal>(&step.what)) {
    return content->depth || step.offset.number != 0 || step.offset.step != kNoStep;
  }
  if (const auto* pcre = std::get_if<RegexMatch>(&step.what)) {
    return rules.regexes[pcre->regex].sees_start();
  }
  return true;
}

// A formula marks its rule itself, when it is read.
bool is_revocable(const Step& step, const Rules& rules) {
  if (const auto* content = std::get_if<Literal>(&step.what)) {
    return step.negated || content->at_end;
  }
  if (const auto* pcre = std::get_if<RegexMatch>(&step.what)) {
    return step.negated || rules.regexes[pcre->regex].sees_end();
  }
  return false;
}

using Layer = BufferType::Layer;

// What the buffers of a rule have in common.
struct UsedBuffers {
  UsedBuffers(const Rule& rule, const Rules& rules) {
    for (const Step& step : rule.payload.steps) {
      const BufferType& type = *rules.buffers[step.buffer].type;
      layers.insert(type.layer);
      sides.insert(type.side);
      if (type.layer == Layer::message) protocols.insert(&capture::protocol_of(type));
    }
  }

  std::set<Layer> layers;
  std::set<BufferType::Side> sides;
  std::set<const capture::Protocol*> protocols;  // whose messages it needs
};

void narrow_direction(Rule& rule, const UsedBuffers& used) {
  using Side = BufferType::Side;
  Header& header = rule.header;
  if (rule.scope == Scope::message) {
    if (used.sides.contains(Side::request) && header.to_server) header.to_client = false;
    if (used.sides.contains(Side::response) && header.to_client) header.to_server = false;
    return;
  }
  if (used.sides.contains(Side::request)) header.to_client = false;
  if (used.sides.contains(Side::response)) header.to_server = false;
  // A response can see its request's head, but a rule about that alone alerts on the request.
  if (used.sides.contains(Side::request_head) && header.to_server &&
      !used.layers.contains(Layer::file)) {
    header.to_client = false;
  }
  if (!header.to_server && !header.to_client)
    throw Unsupported{"an HTTP buffer of the other direction"};
}

Scope scope_of(const Rule& rule, const UsedBuffers& used, Delivery delivery) {
  const bool http = used.layers.contains(Layer::http), file = used.layers.contains(Layer::file);
  const bool headers = used.layers.contains(Layer::packet);
  if ((http || file) + headers + used.protocols.size() > 1) {
    throw Unsupported{"buffers of several protocols at once"};
  }
  if (http) return Scope::http;
  if (file) return Scope::file;
  if (!used.protocols.empty()) return Scope::message;
  if (headers || delivery == Delivery::packets) return Scope::packet;
  if (delivery == Delivery::stream) return Scope::payload;
  return rule.payload.steps.empty() || !rule.packet_test.empty() ? Scope::packet : Scope::payload;
}

}  // namespace

void set_scope(Rule& rule, const Rules& rules, Delivery delivery) {
  const UsedBuffers used(rule, rules);
  rule.scope = scope_of(rule, used, delivery);
  if (rule.scope == Scope::message) rule.protocol = *used.protocols.begin();
  narrow_direction(rule, used);
  for (const Step& step : rule.payload.steps) {
    rule.payload.anchored |= is_anchored(step, rules);
    rule.revocable |= is_revocable(step, rules);
    rule.reads_body |= step.buffer == kPayload || rules.buffers[step.buffer].type->is_body;
  }
}

}  // namespace statelane::rules::snort
