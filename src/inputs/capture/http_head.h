// Recognises the head of an HTTP message, and splits it into its parts. libhtp allocates three
// times for each field, which took nearly half the time of decoding web traffic.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "inputs/capture/http_uri.h"
#include "inputs/capture/messages.h"

namespace statelane::inputs::capture {

enum class HttpStart : u8 {
  none,
  possible,  // more bytes have to tell
  request,
  response,
};

// What a stream holds that goes on with these bytes.
[[nodiscard]] HttpStart http_start(Bytes bytes) noexcept;

// A head with the bytes that it points to.
struct OwnedHead : HttpHead {
  OwnedHead() = default;
  OwnedHead(const OwnedHead&) = delete;
  OwnedHead& operator=(const OwnedHead&) = delete;

  [[nodiscard]] std::size_t memory() const noexcept {
    return sizeof(OwnedHead) + raw.size() + text.size() + memory_of(field_list);
  }

  std::string raw, text, host_text;
  std::vector<HttpField> field_list;
};

// `raw` may lack its end.
[[nodiscard]] std::shared_ptr<const OwnedHead> parse_head(std::string raw, bool is_request,
                                                          const UriNormalizer& normalizer);

}  // namespace statelane::inputs::capture
