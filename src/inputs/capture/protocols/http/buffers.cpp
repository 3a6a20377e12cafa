// The buffers of an HTTP message, as Snort 2, Snort 3 and Suricata define them. The messages come
// from http.h rather than from a StreamParser, since a response has to be paired with its request.
#include <algorithm>

#include "inputs/capture/protocol.h"
#include "support/ascii.h"

namespace statelane::inputs::capture {
namespace {

using Found = std::optional<View>;

template <Bytes HttpHead::*Member, const HttpHead* HttpMessage::*Head = &HttpMessage::head>
Found head_part(const Unit& unit, std::string_view /*argument*/, std::string& /*storage*/) {
  const Bytes bytes = unit.http->*Head->*Member;
  return bytes.empty() ? Found() : View{text_of(bytes)};
}

template <Bytes HttpHead::*Member>
constexpr auto kRequestPart = head_part<Member, &HttpMessage::request>;

template <const HttpHead* HttpMessage::*Head = &HttpMessage::head>
Found head_field(const Unit& unit, std::string_view name, std::string& /*storage*/) {
  const std::optional<Bytes> value = (unit.http->*Head)->field(name);
  return value ? View{text_of(*value)} : Found();
}

constexpr auto kRequestField = head_field<&HttpMessage::request>;

// Appends the lines. Of a cookie's, it keeps only the name, or nothing.
void append_without_cookies(std::string_view lines, bool keep_name, std::string& result) {
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, std::min(lines.find('\n'), lines.size() - 1) + 1);
    lines.remove_prefix(line.size());
    const std::string_view name = line.substr(0, line.find(':'));
    if (!same(name, "cookie") && !same(name, "set-cookie")) {
      result += line;
    } else if (keep_name) {
      const std::size_t value = std::min(line.find_first_not_of(": \t", name.size()), line.size());
      result += line.substr(0, value);
      result += line.substr(std::min(line.find_first_of("\r\n", value), line.size()));
    }
  }
}

// The URI with a space for each `+` of the query. Only a `+` that was sent as one is a space, and
// the decoded query does not show which those are.
Found spaced_uri(const Unit& unit, std::string_view /*argument*/, std::string& storage) {
  const HttpHead& head = *unit.http->request;
  const std::string_view raw = text_of(head.raw_uri), uri = text_of(head.uri);
  const std::size_t query = raw.find('?');
  if (raw.find('+', query) == std::string_view::npos) return View{uri};
  decode_escapes(raw.substr(query), true, storage);
  storage.insert(0, uri.substr(0, uri.find('?')));
  return View{storage};
}

Found raw_host(const Unit& unit, std::string_view /*argument*/, std::string& storage) {
  std::string_view uri = text_of(unit.http->request->raw_uri);
  const std::size_t scheme = uri.find("://");
  if (scheme == kNowhere || uri.starts_with('/')) return kRequestField(unit, "host", storage);
  uri.remove_prefix(scheme + 3);
  return View{uri.substr(0, uri.find_first_of("/:?"))};
}

// `form` says which rewriting of the header lines is wanted.
Found header_lines(const Unit& unit, std::string_view form, std::string& storage) {
  const HttpHead& head = *unit.http->head;
  if (form == "raw") return View{text_of(head.raw_headers)};
  storage.clear();
  if (form == "snort2") {
    if (unit.http->direction == Direction::to_client) storage = "\r\n";
    append_without_cookies(text_of(head.raw_headers), true, storage);
  } else if (form == "snort3") {
    decode_escapes(text_of(head.raw_headers), false, storage);
  } else if (form == "suricata") {
    append_without_cookies(text_of(head.headers), false, storage);
  } else if (form == "names") {
    for (const HttpField& one : head.fields) storage.append("\r\n").append(text_of(one.name));
    storage += "\r\n\r\n";
  } else {
    storage.append(text_of(head.line)).append("\r\n").append(text_of(head.headers)).append("\r\n");
  }
  return View{storage};
}

Found http_body(const Unit& unit, std::string_view /*argument*/, std::string& /*storage*/) {
  return unit.http->body_view();
}

Sign recognize_http(const Opening& opening) {
  if (!opening.is_tcp()) return Sign::none;
  if (opening.bytes.starts_with("HTTP/1.")) return Sign::signature;
  // A long request line may not have ended yet.
  const bool is_request = opening.line.ends_with(" HTTP/1.1") ||
                          opening.line.ends_with(" HTTP/1.0") ||
                          opening.opens_with({"get /", "post /", "head /", "put /"});
  return opening.direction == Direction::to_server && is_request ? Sign::guess : Sign::none;
}

constexpr auto kHttpLayer = BufferType::Layer::http;
constexpr auto kHead = BufferType::Side::request_head, kRequest = BufferType::Side::request,
               kResponse = BufferType::Side::response, kEither = BufferType::Side::either;

constexpr BufferType kHttpBuffers[] = {
    {"http.method", kHttpLayer, kRequestPart<&HttpHead::method>, kHead},
    {"http.uri", kHttpLayer, kRequestPart<&HttpHead::uri>, kHead},
    {"http.uri:snort", kHttpLayer, spaced_uri, kHead},
    {"http.uri.raw", kHttpLayer, kRequestPart<&HttpHead::raw_uri>, kHead},
    {"http.request_line http_request_line", kHttpLayer, kRequestPart<&HttpHead::line>, kHead},
    {"http.host", kHttpLayer, kRequestPart<&HttpHead::host>, kHead},
    {"http.host.raw", kHttpLayer, raw_host, kHead},
    {"http.user_agent", kHttpLayer, kRequestField, kHead, "user-agent"},
    {"http.accept http_accept", kHttpLayer, kRequestField, kHead, "accept"},
    {"http.accept_enc http_accept_enc", kHttpLayer, kRequestField, kHead, "accept-encoding"},
    {"http.accept_lang http_accept_lang", kHttpLayer, kRequestField, kHead, "accept-language"},
    {"http.referer http_referer", kHttpLayer, kRequestField, kHead, "referer"},
    {"http.request_body", kHttpLayer, http_body, kRequest, "", true, true},

    {"http.stat_code", kHttpLayer, head_part<&HttpHead::status_code>, kResponse},
    {"http.stat_msg", kHttpLayer, head_part<&HttpHead::status_message>, kResponse},
    {"http.response_line http_response_line", kHttpLayer, head_part<&HttpHead::line>, kResponse},
    {"http.server", kHttpLayer, head_field<>, kResponse, "server"},
    {"http.location", kHttpLayer, head_field<>, kResponse, "location"},
    {"http.response_body", kHttpLayer, http_body, kResponse, "", true, true},

    {"http.protocol http_protocol", kHttpLayer, head_part<&HttpHead::version>},
    {"http.cookie", kHttpLayer, head_part<&HttpHead::cookie>},
    {"http.start http_start", kHttpLayer, header_lines, kEither, "start"},
    {"http.header", kHttpLayer, header_lines, kEither, "suricata"},
    {"http.header:snort2", kHttpLayer, header_lines, kEither, "snort2"},
    {"http.header:snort3", kHttpLayer, header_lines, kEither, "snort3"},
    {"http.header.raw", kHttpLayer, header_lines, kEither, "raw", false, true},
    {"http.header_names http_header_names", kHttpLayer, header_lines, kEither, "names"},
    {"http.header:field", kHttpLayer, head_field<>},  // the rule gives its name
    {"http.connection http_connection", kHttpLayer, head_field<>, kEither, "connection"},
    {"http.content_len http_content_len", kHttpLayer, head_field<>, kEither, "content-length"},
    {"http.content_type http_content_type", kHttpLayer, head_field<>, kEither, "content-type"},
};

}  // namespace

extern const Protocol kHttp{"http http1", recognize_http, kHttpBuffers};

}  // namespace statelane::inputs::capture
