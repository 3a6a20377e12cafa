// Finds the HTTP/1 messages of one TCP connection, and pairs responses with requests.
//
// A capture often begins in the middle, lacks segments or holds one side only, and libhtp's
// connection parser does not recover from those. So the messages are told apart here: between two,
// any segment that looks like the start of one is taken as such.
#pragma once

#include <array>
#include <list>

#include "inputs/capture/http_body.h"

namespace statelane::inputs::capture {

class HttpConnection {
 public:
  static constexpr std::size_t kHeadLimit = 256 << 10;
  static constexpr std::size_t kHeadLineLimit = 1000;

  // The context and the flow outlive it.
  HttpConnection(HttpContext& context, const Flow& flow) : context_(context), flow_(flow) {}

  // Whether a connection that has shown no HTTP so far needs to be given these bytes.
  [[nodiscard]] static bool may_begin(Bytes bytes) noexcept;

  void add(const StreamData& data);
  // Ends the side's message, as far as it came.
  void finish(Direction direction);
  void forget_requests() noexcept;

  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  // Of those without a response, as in a capture of one side.
  static constexpr std::size_t kRequestsKept = 256;
  // A first line that has not shown itself as HTTP by then is something else.
  static constexpr std::size_t kUnsureLimit = 16 << 10;

  struct Side {
    std::string head;  // so far
    HttpStart start = HttpStart::none;
    std::size_t lines = 0;
    Stamp stamp;
    bool lost = false;  // bytes were passed over since the last message
    std::unique_ptr<HttpBody> body;
  };

  struct Request {
    std::shared_ptr<const OwnedHead> head;
    u64 transaction = 0;
  };

  [[nodiscard]] Side& side_of(Direction direction) noexcept {
    return sides_[static_cast<std::size_t>(direction)];
  }
  // These two consume some of `input`.
  void find_start(Side& side, Bytes& input);
  void add_to_head(Direction direction, Bytes& input);
  void start_body(Direction direction);
  void pair(HttpBody::Owner& response, bool lost);
  void drop_request() noexcept;

  HttpContext& context_;
  const Flow& flow_;
  std::array<Side, 2> sides_;
  std::list<Request> requests_;
  std::size_t request_memory_ = 0;
  u64 transactions_ = 0;
};

}  // namespace statelane::inputs::capture
