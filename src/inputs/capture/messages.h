// What a capture's listener is told of HTTP, which is known by its content, on any port.
#pragma once

#include <optional>

#include "inputs/capture/packet.h"
#include "inputs/view.h"

namespace statelane::inputs::capture {

struct HttpField {
  Bytes name, value;
};

// The first line and the header fields of a request or a response. What it lacks is empty.
struct HttpHead {
  Bytes line;  // without its line break
  Bytes version;

  Bytes method;
  Bytes raw_uri;
  // Path and query, with escapes decoded, backslashes turned, and "//", "." and ".." resolved.
  Bytes uri;
  Bytes host;  // in lower case, without a port; from the URI, else from the Host field

  Bytes status_code, status_message;

  // The lines after the first as they were sent, with the empty line that ends them.
  Bytes raw_headers;
  // "Name: value\r\n" for each field, unfolded, with repeated fields joined by ", ". Cookies are
  // included, and no empty line is.
  Bytes headers;
  std::span<const HttpField> fields;  // they point into `headers`
  Bytes cookie;                       // the value of Cookie, or of a response's Set-Cookie
  Bytes user_agent;

  // The value of the field with this name, which is in lower case.
  [[nodiscard]] std::optional<Bytes> field(std::string_view name) const noexcept;
};

// A request (to the server) or a response (to the client), with its body dechunked and
// decompressed. Most are told once, when they end or their flow does. A body of more than
// kBodySection bytes is told in sections, each with the same head.
struct HttpMessage {
  static constexpr std::size_t kBodySection = 256 << 10;
  static constexpr std::size_t kBodyOverlap = 4 << 10;  // each section repeats so much of the last

  Stamp stamp;  // of the packet that completed this much
  Stamp begin;  // of the packet that completed the head
  Direction direction = Direction::to_server;
  u64 transaction = 0;  // from 0 in the flow; a response has its request's
  const HttpHead* head = nullptr;
  const HttpHead* request = nullptr;  // `head`, or what a response answers; null if not captured
  Bytes body;
  u64 body_offset = 0;  // of `body` in the whole; 0 only the first time that a message is told
  bool last = true;     // no section follows

  [[nodiscard]] std::optional<View> body_view() const noexcept {
    if (body.empty()) return std::nullopt;
    return View{text_of(body), body_offset, !last};
  }
};

// The next bytes of a body, dechunked and decompressed, as soon as they are known.
struct HttpBodyData {
  Stamp stamp;
  Direction direction = Direction::to_server;
  u64 transaction = 0;
  u64 offset = 0;
  bool encoded = false;  // the body is chunked or compressed, so the stream does not show it
  Bytes bytes;           // empty once, at the end of a body that had any
};

}  // namespace statelane::inputs::capture
