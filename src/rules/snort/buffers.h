// The parts of traffic that payload options look at.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::rules::snort {

enum class Field : u8 {
  // Of any packet, stream or message.
  payload,
  base64,
  sip_method,
  sip_uri,
  sip_status,
  sip_header,
  sip_body,
  // Of a packet.
  ipv4_header,
  ipv6_header,
  tcp_header,
  udp_header,
  icmp_header,
  // Of an HTTP request, which its response can see too.
  method,
  uri,
  spaced_uri,  // with a space for each `+` of the query
  raw_uri,
  request_line,
  host,
  raw_host,
  request_field,
  request_body,
  // Of an HTTP response.
  status_code,
  status_message,
  status_line,
  response_field,
  response_body,
  // Of either.
  version,
  start,
  raw_header,
  snort2_header,
  snort3_header,
  suricata_header,
  header_names,
  header_field,
  cookie,
  body,

  file,
  dns_query,
  tls_name,
};

[[nodiscard]] constexpr bool in_range(Field field, Field first, Field last) noexcept {
  return first <= field && field <= last;
}

[[nodiscard]] constexpr bool is_body(Field field) noexcept {
  return field == Field::request_body || field == Field::response_body || field == Field::body ||
         field == Field::file;
}

enum class Transform : u8 {
  dot_prefix,
  strip_whitespace,
  compress_whitespace,
  lower_case,
  upper_case,
  url_decode,
  lower_case_names,  // of header lines
  path,              // of a URI
  query,
};

struct Buffer {
  Field field = Field::payload;
  std::string name;  // of a header field, in lower case
  std::vector<Transform> transforms;

  friend bool operator==(const Buffer&, const Buffer&) = default;
};

// An index into the buffers that a set of rules uses.
using BufferId = u16;
inline constexpr BufferId kPayload = 0, kBase64 = 1;

// A buffer's bytes, or those that are at hand.
struct View {
  std::string_view bytes;
  u64 skipped = 0;    // how many came before them
  bool more = false;  // some follow
};

}  // namespace statelane::rules::snort
