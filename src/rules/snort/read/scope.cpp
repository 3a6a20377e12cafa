#include "rules/snort/read/scope.h"

#include <algorithm>

#include "rules/snort/read/values.h"

namespace statelane::rules::snort {
namespace {

bool is_anchored(const Step& step, const Rules& rules) {
  if (step.buffer == kBase64) return false;
  if (step.buffer != kPayload) return true;
  if (const auto* jump = std::get_if<ByteJump>(&step.what)) {
    if (jump->from == ByteJump::From::beginning) return true;
  }
  if (step.after != kNoStep) return false;
  if (const auto* content = std::get_if<Content>(&step.what)) {
    return content->depth || step.offset.number != 0 || step.offset.step != kNoStep;
  }
  if (const auto* pcre = std::get_if<Pcre>(&step.what)) {
    return rules.regexes[pcre->regex].sees_start();
  }
  return true;
}

bool is_revocable(const Step& step, const Rules& rules) {
  if (std::holds_alternative<ByteTest>(step.what)) return false;
  if (const auto* content = std::get_if<Content>(&step.what)) {
    return step.negated || content->at_end;
  }
  if (const auto* pcre = std::get_if<Pcre>(&step.what)) {
    return step.negated || rules.regexes[pcre->regex].sees_end();
  }
  if (const auto* jump = std::get_if<ByteJump>(&step.what)) {
    return jump->from == ByteJump::From::end;
  }
  return step.negated || std::holds_alternative<Length>(step.what);
}

class UsedFields {
 public:
  UsedFields(const Rule& rule, const Rules& rules) {
    for (const Step& step : rule.steps) {
      fields_ |= u64{1} << static_cast<u8>(rules.buffers[step.buffer].field);
    }
  }

  [[nodiscard]] bool operator()(Field first, Field last) const noexcept {
    return (fields_ & ((u64{2} << static_cast<u8>(last)) - 1)) >> static_cast<u8>(first) != 0;
  }
  [[nodiscard]] bool operator()(Field field) const noexcept { return (*this)(field, field); }

 private:
  u64 fields_ = 0;
};

// A response can see its request's head, but a rule about that alone alerts on the request.
void narrow_direction(Header& header, const UsedFields& uses) {
  const bool of_response = uses(Field::status_code, Field::response_body);
  if (uses(Field::request_body)) header.to_client = false;
  if (of_response) header.to_server = false;
  if (uses(Field::method, Field::request_field) && header.to_server && !uses(Field::file)) {
    header.to_client = false;
  }
  if (!header.to_server && !header.to_client) throw Lack{"an HTTP buffer of the other direction"};
}

Scope scope_of(const Rule& rule, const UsedFields& uses, Wish wish) {
  const bool http = uses(Field::method, Field::body);
  const bool headers = uses(Field::ipv4_header, Field::icmp_header);
  const bool dns = uses(Field::dns_query), tls = uses(Field::tls_name);
  if ((http || uses(Field::file)) + headers + dns + tls > 1) {
    throw Lack{"buffers of several protocols at once"};
  }
  if (http) return Scope::http;
  if (uses(Field::file)) return Scope::file;
  if (dns) return Scope::dns;
  if (tls) return Scope::tls;
  if (headers || wish == Wish::packets) return Scope::packet;
  if (wish == Wish::stream) return Scope::payload;
  return rule.steps.empty() || !rule.facts.empty() ? Scope::packet : Scope::payload;
}

}  // namespace

void settle_scope(Rule& rule, const Rules& rules, Wish wish) {
  const UsedFields uses(rule, rules);
  rule.scope = scope_of(rule, uses, wish);
  if (rule.scope == Scope::http) narrow_direction(rule.header, uses);
  if (rule.scope == Scope::dns && rule.header.to_server) rule.header.to_client = false;
  for (const Step& step : rule.steps) {
    rule.anchored |= is_anchored(step, rules);
    rule.revocable |= is_revocable(step, rules);
    rule.reads_body |= step.buffer == kPayload || is_body(rules.buffers[step.buffer].field);
  }
  for (const FactTest& test : rule.facts) rule.revocable |= test.fact == Fact::dsize;
}

}  // namespace statelane::rules::snort
