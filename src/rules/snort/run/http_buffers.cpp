#include "rules/snort/run/http_buffers.h"

#include <algorithm>

#include "rules/snort/run/transforms.h"
#include "rules/snort/text.h"

namespace statelane::rules::snort {
namespace {

using inputs::capture::Direction;
using inputs::capture::HttpHead;
using inputs::capture::HttpMessage;

std::optional<View> unless_empty(Bytes bytes) {
  if (bytes.empty()) return std::nullopt;
  return View{text_of(bytes)};
}

std::optional<View> field_of(const HttpHead& head, std::string_view name) {
  const std::optional<Bytes> value = head.field(name);
  if (!value) return std::nullopt;
  return View{text_of(*value)};
}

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

// Only a `+` that was sent as one is a space. The decoded query does not show which those are.
View spaced_uri(const HttpHead& head, std::string& storage) {
  const std::string_view raw = text_of(head.raw_uri), uri = text_of(head.uri);
  const std::size_t query = raw.find('?');
  if (raw.find('+', query) == std::string_view::npos) return {uri};
  decode_escapes(raw.substr(query), true, storage);
  storage.insert(0, uri.substr(0, uri.find('?')));
  return {storage};
}

std::optional<View> raw_host(const HttpHead& head) {
  std::string_view uri = text_of(head.raw_uri);
  const std::size_t scheme = uri.find("://");
  if (scheme == std::string_view::npos || uri.starts_with('/')) return field_of(head, "host");
  uri.remove_prefix(scheme + 3);
  return View{uri.substr(0, uri.find_first_of("/:?"))};
}

std::optional<View> request_buffer(const Buffer& buffer, const HttpHead& head,
                                   std::string& storage) {
  switch (buffer.field) {
    case Field::method:
      return unless_empty(head.method);
    case Field::uri:
      return unless_empty(head.uri);
    case Field::spaced_uri:
      return spaced_uri(head, storage);
    case Field::raw_uri:
      return unless_empty(head.raw_uri);
    case Field::request_line:
      return unless_empty(head.line);
    case Field::host:
      return unless_empty(head.host);
    case Field::raw_host:
      return raw_host(head);
    default:
      return field_of(head, buffer.name);
  }
}

View made_from_head(Field field, const HttpMessage& message, std::string& storage) {
  const HttpHead& head = *message.head;
  storage.clear();
  if (field == Field::snort2_header) {
    if (message.direction == Direction::to_client) storage = "\r\n";
    append_without_cookies(text_of(head.raw_headers), true, storage);
  } else if (field == Field::snort3_header) {
    decode_escapes(text_of(head.raw_headers), false, storage);
  } else if (field == Field::suricata_header) {
    append_without_cookies(text_of(head.headers), false, storage);
  } else if (field == Field::header_names) {
    for (const auto& one : head.fields) storage.append("\r\n").append(text_of(one.name));
    storage += "\r\n\r\n";
  } else {
    storage.append(text_of(head.line)).append("\r\n").append(text_of(head.headers)).append("\r\n");
  }
  return {storage};
}

View payload_of(const HttpMessage& message, std::string& storage) {
  const HttpHead& head = *message.head;
  if (message.body_offset != 0) {
    const u64 head_size = head.line.size() + 2 + head.raw_headers.size();
    return {text_of(message.body), head_size + message.body_offset, !message.last};
  }
  storage.assign(text_of(head.line)).append("\r\n").append(text_of(head.raw_headers));
  storage += text_of(message.body);
  return {storage, 0, !message.last};
}

}  // namespace

std::optional<View> http_buffer(const Buffer& buffer, const HttpMessage& message,
                                std::string& storage) {
  const Field field = buffer.field;
  const HttpHead& head = *message.head;
  const bool is_request = message.direction == Direction::to_server;
  if (in_range(field, Field::method, Field::request_field)) {
    if (message.request == nullptr) return std::nullopt;
    return request_buffer(buffer, *message.request, storage);
  }
  if (is_request ? in_range(field, Field::status_code, Field::response_body)
                 : field == Field::request_body) {
    return std::nullopt;
  }
  if (is_body(field)) {
    if (message.body.empty()) return std::nullopt;
    return View{text_of(message.body), message.body_offset, !message.last};
  }
  switch (field) {
    case Field::payload:
      return payload_of(message, storage);
    case Field::status_code:
      return unless_empty(head.status_code);
    case Field::status_message:
      return unless_empty(head.status_message);
    case Field::status_line:
      return unless_empty(head.line);
    case Field::version:
      return unless_empty(head.version);
    case Field::raw_header:
      return View{text_of(head.raw_headers)};
    case Field::cookie:
      return unless_empty(head.cookie);
    case Field::response_field:
    case Field::header_field:
      return field_of(head, buffer.name);
    case Field::start:
    case Field::snort2_header:
    case Field::snort3_header:
    case Field::suricata_header:
    case Field::header_names:
      return made_from_head(field, message, storage);
    default:
      return std::nullopt;
  }
}

}  // namespace statelane::rules::snort
