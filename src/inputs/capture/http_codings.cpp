#include "inputs/capture/http_codings.h"

#include <new>

#include "inputs/capture/wire.h"
#include "inputs/zlib_library.h"

namespace statelane::inputs::capture {
namespace {

std::optional<unsigned> hex_digit(u8 byte) noexcept {
  if (byte >= '0' && byte <= '9') return byte - '0';
  if (to_lower(byte) >= 'a' && to_lower(byte) <= 'f') return to_lower(byte) - 'a' + 10;
  return std::nullopt;
}

}  // namespace

Bytes Dechunker::next(Bytes& input) noexcept {
  if (state_ == State::content) {
    const Bytes content = at_most(input, left_);
    input = input.subspan(content.size());
    left_ -= content.size();
    if (left_ == 0) state_ = State::before_size;
    return content;
  }
  state_ = step(input[0]);
  if (!failed()) input = input.subspan(1);
  return {};
}

bool Dechunker::skip(u64 count) noexcept {
  if (state_ != State::content || count > left_) return false;
  left_ -= count;
  return true;
}

Dechunker::State Dechunker::step(u8 byte) noexcept {
  switch (state_) {
    case State::before_size:
      if (byte == '\r' || byte == '\n' || byte == ' ' || byte == '\t') return state_;
      if (!hex_digit(byte)) return State::failed;
      [[fallthrough]];
    case State::size:
      if (const std::optional<unsigned> digit = hex_digit(byte)) {
        if (left_ >> 56 != 0) return State::failed;
        left_ = left_ * 16 + *digit;
        return State::size;
      }
      [[fallthrough]];
    case State::extension:
      if (byte != '\n') return State::extension;
      return left_ == 0 ? State::line_start : State::content;
    case State::line_start:
      if (byte == '\r') return state_;
      return byte == '\n' ? State::ended : State::trailer;
    case State::trailer:
      return byte == '\n' ? State::line_start : state_;
    default:
      return state_;
  }
}

Inflater::Inflater() = default;

Inflater::~Inflater() {
  if (stream_) loaded<Zlib>().inflateEnd(stream_.get());
}

void Inflater::start(u8 first_byte) {
  // Neither can begin bare deflate: one names no kind of block, the other has stray padding bits.
  gzip_ = first_byte == 0x1F;
  const bool zlib = (first_byte & 0x8F) == 0x08;
  const Zlib& library = loaded<Zlib>();
  stream_ = std::make_unique<z_stream>();
  if (library.inflateInit2(stream_.get(), gzip_ || zlib ? MAX_WBITS + 32 : -MAX_WBITS) != Z_OK) {
    throw std::bad_alloc();
  }
  library.inflateValidate(stream_.get(), 0);  // The bytes are scanned whatever their checksum.
}

Bytes Inflater::next(Bytes& input, std::span<u8> buffer) {
  if (stopped_ || (!stream_ && input.empty())) return {};
  if (!stream_) start(input[0]);
  z_stream& stream = *stream_;
  stream.next_in = input.data();
  stream.avail_in = static_cast<uInt>(input.size());
  stream.next_out = buffer.data();
  stream.avail_out = static_cast<uInt>(buffer.size());
  const int status = loaded<Zlib>().inflate(&stream, Z_SYNC_FLUSH);
  input = input.last(stream.avail_in);
  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  if (status == Z_STREAM_END) {
    complete_ = true;
    // Another gzip member may follow.
    stopped_ = !gzip_ || loaded<Zlib>().inflateReset(&stream) != Z_OK;
  } else if (status != Z_OK && status != Z_BUF_ERROR) {
    stopped_ = true;
  }
  return buffer.first(buffer.size() - stream.avail_out);
}

}  // namespace statelane::inputs::capture
