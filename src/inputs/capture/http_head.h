// Recognises the head of an HTTP message, and has libhtp parse and normalise it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "inputs/capture/messages.h"

struct htp_cfg_t;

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

  std::string raw, text;
  std::vector<HttpField> field_list;
};

class HeadParser {
 public:
  HeadParser();

  // `raw` may lack its end.
  [[nodiscard]] std::shared_ptr<const OwnedHead> parse(std::string raw, bool is_request) const;

 private:
  std::unique_ptr<htp_cfg_t, void (*)(htp_cfg_t*)> config_;
};

}  // namespace statelane::inputs::capture
