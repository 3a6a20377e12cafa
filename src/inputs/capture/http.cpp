#include "inputs/capture/http.h"

#include <utility>

#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {
namespace {

bool is_sure(HttpStart start) noexcept {
  return start == HttpStart::request || start == HttpStart::response;
}

Bytes without_empty_lines(Bytes bytes) noexcept {
  while (!bytes.empty() && (bytes[0] == '\r' || bytes[0] == '\n')) bytes = bytes.subspan(1);
  return bytes;
}

// With its line break, if it has one.
std::string_view first_line(Bytes bytes) noexcept {
  const std::size_t end = text_of(bytes).find('\n');
  return text_of(end == std::string_view::npos ? bytes : bytes.first(end + 1));
}

}  // namespace

bool HttpConnection::may_begin(Bytes bytes) noexcept {
  bytes = without_empty_lines(bytes);
  return !bytes.empty() && http_start(bytes) != HttpStart::none;
}

void HttpConnection::add(const StreamData& data) {
  Side& side = side_of(data.direction);
  if (data.gap != 0 && !(side.body && side.body->skip(data.gap))) {
    finish(data.direction);
    side.lost = true;
  }
  for (Bytes input = data.bytes; !input.empty();) {
    side.stamp = data.stamp;
    if (side.body) {
      side.body->add(input, data.stamp);
    } else if (is_sure(side.start)) {
      add_to_head(data.direction, input);
    } else {
      find_start(side, input);
    }
    if (side.body && side.body->ended()) finish(data.direction);
  }
}

void HttpConnection::find_start(Side& side, Bytes& input) {
  if (side.head.empty()) input = without_empty_lines(input);
  if (input.empty()) return;
  const std::size_t before = side.head.size();
  side.head += first_line(at_most(input, kUnsureLimit));
  side.start = http_start(bytes_of(side.head));
  // What was held back may have been the tail of something else.
  if (before != 0 && side.lost && is_sure(http_start(input))) side.start = HttpStart::none;
  if (is_sure(side.start)) {
    side.head.resize(before);
  } else if (side.start == HttpStart::possible && side.head.size() < kUnsureLimit) {
    input = {};
  } else {
    side = {.lost = true};
    if (before == 0) input = {};  // Otherwise these bytes get a try of their own.
  }
}

void HttpConnection::add_to_head(Direction direction, Bytes& input) {
  Side& side = side_of(direction);
  if (side.head.empty()) side.head.reserve(1024);
  const std::string_view line = first_line(at_most(input, kHeadLimit - side.head.size()));
  side.head += line;
  input = input.subspan(line.size());
  if (side.head.ends_with("\n\r\n") || side.head.ends_with("\n\n")) return start_body(direction);
  if (line.ends_with('\n')) ++side.lines;
  if (side.head.size() < kHeadLimit && side.lines <= kHeadLineLimit) return;
  context_.report.add(Cause::http_head, side.stamp.packet,
                      side.lines > kHeadLineLimit ? std::to_string(kHeadLineLimit) + " lines"
                                                  : std::to_string(kHeadLimit >> 10) + " KiB");
  finish(direction);
  input = {};
}

void HttpConnection::start_body(Direction direction) {
  Side& side = side_of(direction);
  const bool is_request = side.start == HttpStart::request;
  HttpBody::Owner owner{.head = parse_head(std::move(side.head), is_request, context_.normalizer),
                        .direction = direction,
                        .begin = side.stamp};
  if (is_request) {
    owner.request = owner.head;
    owner.transaction = transactions_++;
    if (requests_.size() == kRequestsKept) drop_request();
    requests_.push_back({owner.head, owner.transaction});
    request_memory_ += owner.head->memory();
  } else {
    pair(owner, side.lost);
  }
  side = {.body = std::make_unique<HttpBody>(context_, flow_, std::move(owner))};
}

void HttpConnection::pair(HttpBody::Owner& response, bool lost) {
  // Where responses went missing, the latest request is the likeliest: few clients pipeline.
  while (lost && requests_.size() > 1) drop_request();
  const std::string_view status = text_of(response.head->status_code);
  const bool interim = status.starts_with('1') && status != "101";
  if (requests_.empty()) {
    response.transaction = interim ? transactions_ : transactions_++;
    return;
  }
  response.request = requests_.front().head;
  response.transaction = requests_.front().transaction;
  if (!interim) drop_request();
}

void HttpConnection::finish(Direction direction) {
  Side& side = side_of(direction);
  if (!side.body && is_sure(side.start)) start_body(direction);
  if (side.body) side.body->finish();
  side = {};
}

void HttpConnection::drop_request() noexcept {
  request_memory_ -= requests_.front().head->memory();
  requests_.pop_front();
}

void HttpConnection::forget_requests() noexcept {
  requests_.clear();
  request_memory_ = 0;
}

std::size_t HttpConnection::memory() const noexcept {
  std::size_t total = request_memory_;
  for (const Side& side : sides_) total += side.head.size() + (side.body ? side.body->memory() : 0);
  return total;
}

}  // namespace statelane::inputs::capture
