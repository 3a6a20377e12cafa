#include "inputs/capture/http_body.h"

#include <algorithm>
#include <charconv>

#include "inputs/capture/wire.h"
#include "support/ascii.h"

namespace statelane::inputs::capture {
namespace {

// Saves most bodies from being moved as they grow, yet trusts a stated length only so far.
constexpr u64 kSectionReserved = 32 << 10;

std::string lower_field(const HttpHead& head, std::string_view name) {
  return lower(text_of(head.field(name).value_or(Bytes{})));
}

bool forbids_body(const HttpHead& response, const HttpHead* request) noexcept {
  const std::string_view status = text_of(response.status_code);
  const std::string_view method = request != nullptr ? text_of(request->method) : "";
  return status.starts_with('1') || status == "204" || status == "304" || method == "HEAD" ||
         (method == "CONNECT" && status.starts_with('2'));
}

std::optional<u64> content_length(const HttpHead& head) noexcept {
  const std::string_view text = text_of(head.field("content-length").value_or(Bytes{}));
  u64 length = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), length).ec != std::errc{}) return {};
  return length;
}

}  // namespace

HttpBody::HttpBody(HttpContext& context, const Flow& flow, Owner owner)
    : context_(context), flow_(flow), owner_(std::move(owner)), stamp_(owner_.begin) {
  choose_framing();
  if (ended()) return;
  choose_coding();
  if (context_.needs.http_messages) section_.reserve(std::min<u64>(left_, kSectionReserved));
}

void HttpBody::choose_framing() {
  const bool is_response = owner_.head != owner_.request;
  if (is_response && forbids_body(*owner_.head, owner_.request.get())) return;
  if (contains(lower_field(*owner_.head, "transfer-encoding"), "chunked")) {
    framing_ = Framing::chunks;
  } else if (const std::optional<u64> length = content_length(*owner_.head)) {
    left_ = *length;
  } else if (is_response) {
    framing_ = Framing::close;
  }
}

void HttpBody::choose_coding() {
  const std::string coding = lower_field(*owner_.head, "content-encoding");
  const std::string codings = coding + lower_field(*owner_.head, "transfer-encoding");
  if (contains(codings, "gzip") || contains(codings, "deflate")) {
    inflater_.emplace();
  } else if (coding == "br" || coding == "zstd" || coding == "compress" || coding == "lzma") {
    context_.report.add(Cause::http_coding, stamp_.packet, coding);
  }
}

bool HttpBody::ended() const noexcept {
  if (framing_ == Framing::chunks) return chunks_.ended() || chunks_.failed();
  return framing_ == Framing::length && left_ == 0;
}

void HttpBody::add(Bytes& input, const Stamp& stamp) {
  stamp_ = stamp;
  while (!input.empty() && !ended()) {
    Bytes content;
    if (framing_ == Framing::chunks) {
      content = chunks_.next(input);
    } else {
      content = framing_ == Framing::length ? at_most(input, left_) : input;
      input = input.subspan(content.size());
      if (framing_ == Framing::length) left_ -= content.size();
    }
    if (content.empty() || muted_) continue;
    if (inflater_) {
      decompress(content);
    } else {
      emit(content);
    }
    received_ += content.size();
  }
  if (chunks_.failed()) context_.report.add(Cause::http_damage, stamp.packet);
}

bool HttpBody::skip(u64 count) {
  muted_ = muted_ || inflater_.has_value();
  if (framing_ == Framing::chunks) return chunks_.skip(count);
  if (framing_ == Framing::close) return true;
  if (count > left_) return false;
  left_ -= count;
  return true;
}

void HttpBody::decompress(Bytes content) {
  for (Bytes rest = content; inflater_ && !muted_;) {
    const Bytes given = inflater_->next(rest, context_.buffer);
    if (inflater_->failed() && received_ == 0 && size_ == 0 && given.empty()) {
      inflater_.reset();  // It only claims to be compressed.
      return emit(content);
    }
    const Bytes allowed = at_most(given, context_.limits.http_expansion - size_);
    if (!allowed.empty()) emit(allowed);
    if (allowed.size() < given.size()) context_.report.add(Cause::http_expansion, stamp_.packet);
    if (inflater_->failed()) context_.report.add(Cause::http_damage, stamp_.packet);
    muted_ = inflater_->stopped() || allowed.size() < given.size();
    if (rest.empty() && given.size() < context_.buffer.size()) return;
  }
}

void HttpBody::emit(Bytes bytes) {
  if (context_.needs.http_bodies) {
    const bool encoded = framing_ == Framing::chunks || inflater_.has_value();
    context_.listener.on_http_body(
        flow_, {stamp_, owner_.direction, owner_.transaction, size_, encoded, bytes});
  }
  if (!context_.needs.http_messages) {
    size_ += bytes.size();
    return;
  }
  while (!bytes.empty()) {
    if (section_.size() == HttpMessage::kBodySection) {
      tell_message(false);
      section_.erase(section_.begin(), section_.end() - HttpMessage::kBodyOverlap);
    }
    const Bytes part = at_most(bytes, HttpMessage::kBodySection - section_.size());
    section_.insert(section_.end(), part.begin(), part.end());
    size_ += part.size();
    bytes = bytes.subspan(part.size());
  }
}

void HttpBody::finish() {
  if (context_.needs.http_bodies && size_ != 0) emit({});
  if (context_.needs.http_messages) tell_message(true);
}

void HttpBody::tell_message(bool last) {
  context_.listener.on_http(
      flow_, {stamp_, owner_.begin, owner_.direction, owner_.transaction, owner_.head.get(),
              owner_.request.get(), section_, size_ - section_.size(), last});
}

std::size_t HttpBody::memory() const noexcept {
  return sizeof(HttpBody) + owner_.head->memory() + memory_of(section_) +
         (inflater_ ? Inflater::kMemory : 0);
}

}  // namespace statelane::inputs::capture
